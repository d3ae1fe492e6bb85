//! The Roblox client's cache.

use crate::common::*;
use crate::makers::integers;
use rusqlite::Connection;

const SECRET: &str = "Signature=secret";

fn entry(body: &[u8]) -> Vec<u8> {
    let secret = SECRET.as_bytes();
    let sizes = integers([200, secret.len(), 0, body.len(), 0, 3], 4);
    [b"RBXH", &integers([2, secret.len()], 4)[..], secret, &[0], &sizes, secret, body].concat()
}

fn id(number: u8) -> String {
    format!("{number:02x}").repeat(16)
}

fn insert(database: &Connection, number: u8, content: Option<Vec<u8>>) {
    database
        .execute("INSERT INTO files (id, content) VALUES (?1, ?2)", ([number; 16], content))
        .unwrap();
}

/// With `rows` inline, and one entry in the folder.
fn client(sandbox: &Sandbox, home: &str, rows: u8) -> Connection {
    let mesh = sample("roblox/gem-2.00.mesh");
    sandbox.put(&format!("{home}/rbx-storage/ff/{}", id(255)), &entry(&mesh));
    let database = Connection::open(sandbox.path(home).join("rbx-storage.db")).unwrap();
    let schema = "PRAGMA synchronous = OFF; CREATE TABLE files (id BLOB PRIMARY KEY, content BLOB, size, hits, atime, category)";
    database.execute_batch(schema).unwrap();
    (0..rows).for_each(|row| {
        insert(&database, row, Some(entry(&if row == 1 { zstd(&mesh) } else { mesh.clone() })))
    });
    insert(&database, 255, None);
    database
}

#[test]
fn rows_of_the_log_and_files_of_the_folder_are_read_once_and_nothing_changes() {
    let sandbox = Sandbox::with(&[]);
    let running = client(&sandbox, "c", 1);
    running.execute_batch("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL").unwrap();
    insert(&running, 1, Some(entry(&sample("roblox/torus-3.00.mesh"))));
    insert(&running, 2, Some(entry(b"\x89PNG")));
    let files = || ["c/rbx-storage.db", "c/rbx-storage.db-wal"].map(|name| sandbox.get(name));
    let before = files();

    let run = sandbox.run("scan c/rbx-storage.db --json").exits(0, "");
    let row = |number, status| format!("c/rbx-storage.db!{} {status}", id(number));
    assert_eq!(
        run.statuses(),
        [row(0, "ok"), row(1, "ok"), row(2, "skipped"), format!("c/rbx-storage/ff/{} ok", id(255))]
    );
    assert!(!run.out.contains(SECRET));
    for inputs in [
        "c",
        "c/rbx-storage.db c",
        "c/rbx-storage c/rbx-storage.db",
        "c/rbx-storage.db ./c/rbx-storage/ff",
    ] {
        sandbox.run(&format!("convert {inputs} -o out")).exits(0, "3 converted, 0 failed");
    }
    sandbox.run(&format!("convert c/rbx-storage.db!{} -o one.glb", id(1))).exits(0, "");
    assert!(files() == before && std::fs::read_dir(sandbox.path("c")).unwrap().count() == 3);
}

#[test]
fn a_damaged_database_gives_its_other_rows_an_error_and_the_folder() {
    let sandbox = Sandbox::with(&[]);
    drop(client(&sandbox, "c", 40));
    let whole = sandbox.get("c/rbx-storage.db");
    let middle = whole.len() / 8192 * 4096;
    let leaf = (middle..).step_by(4096).find(|&page| whole[page] == 0x0D).unwrap();
    for (damaged, rows) in [
        (patched(&whole, leaf, &[0xAA; 4096]), 30..40),
        (whole[..middle + 100].to_vec(), 10..30),
        (patched(&whole, 0, b"not a database"), 0..1),
    ] {
        sandbox.put("c/rbx-storage.db", &damaged);
        let statuses = sandbox.run("scan c/rbx-storage.db --json").exits(1, "").statuses();
        let read =
            statuses.iter().filter(|line| line.contains('!') && line.ends_with("ok")).count();
        assert!(
            rows.contains(&read) && statuses.contains(&"c/rbx-storage.db error".into()),
            "{statuses:?}"
        );
        assert_eq!(statuses.last(), Some(&format!("c/rbx-storage/ff/{} ok", id(255))));
    }
}

#[test]
fn other_databases_are_skipped_and_a_renamed_or_archived_cache_is_not() {
    let sandbox = Sandbox::with(&[("d/keep", b"")]);
    drop(client(&sandbox, "c", 2));
    let cache = sandbox.get("c/rbx-storage.db");
    sandbox.put("d/backup", &cache);
    sandbox.put("d/all.tar", &tar(&[("rbx-storage.db", &cache), ("rbx-storage.db-wal", &[1; 99])]));
    let endless = "CREATE VIEW files AS WITH RECURSIVE r(id, content) AS (SELECT 1, 1 UNION ALL SELECT 1, 1 FROM r) SELECT * FROM r";
    for (name, schema) in
        [("d/notes.db", "CREATE TABLE notes (text)"), ("d/rbx-storage.db", endless)]
    {
        Connection::open(sandbox.path(name)).unwrap().execute_batch(schema).unwrap();
    }
    sandbox.run("scan d").exits(0, "4 read, 0 failed, 4 skipped").exits(0, "not opened: the log");
}

#[test]
fn the_installed_client_is_found_or_the_places_are_named() {
    let sandbox = Sandbox::with(&[]);
    let run = || {
        let mut command = sandbox.command("convert --roblox-cache -o out");
        for variable in ["HOME", "LOCALAPPDATA", "TMP", "TEMP", "TMPDIR"] {
            command.env(variable, sandbox.path(""));
        }
        finish(&mut command)
    };
    let home = match std::env::consts::OS {
        "windows" => "Roblox",
        "macos" => "Library/Roblox",
        _ => ".var/app/org.vinegarhq.Sober/data/sober/appData",
    };
    run().exits(1, "no Roblox cache was found").exits(1, home);
    drop(client(&sandbox, home, 2));
    sandbox.put(&format!("{home}/LocalStorage/private"), &sample("roblox/gem-2.00.mesh"));
    run().exits(0, "3 converted, 0 failed, 0 skipped");
}

#[test]
fn rows_whose_folder_is_not_found_are_counted_and_a_listed_database_brings_its_folder() {
    let sandbox = Sandbox::with(&[("list", b"c/rbx-storage.db\n")]);
    drop(client(&sandbox, "c", 2));
    sandbox.run("scan --files-from list").exits(0, "3 read");
    sandbox.put("list", format!("c/rbx-storage.db\nc/rbx-storage/ff/{}", id(255)).as_bytes());
    sandbox.run("convert --files-from list -o o").exits(0, "3 converted");

    let sober = "sober/data/sober/appData";
    drop(client(&sandbox, sober, 1));
    sandbox.put("sober/cache/sober/keep", b"");
    std::fs::rename(
        sandbox.path(sober).join("rbx-storage"),
        sandbox.path("sober/cache/sober/rbx-storage"),
    )
    .unwrap();
    assert!(
        !sandbox
            .run(&format!("convert {sober}/rbx-storage.db -o s"))
            .exits(0, "2 converted")
            .err
            .contains("warning")
    );

    for rows in [0, 1] {
        insert(&client(&sandbox, &format!("m{rows}"), rows), 254, None);
        std::fs::remove_dir_all(sandbox.path(&format!("m{rows}/rbx-storage"))).unwrap();
        sandbox
            .run(&format!("convert m{rows} -o o"))
            .exits(0, "warning: ")
            .exits(0, "2 rows keep their entries");
    }
}

#[test]
fn a_page_that_has_forgotten_rows_is_an_error() {
    let sandbox = Sandbox::with(&[]);
    let database = client(&sandbox, "c", 0);
    (0..11).for_each(|row| insert(&database, row, Some(entry(b"x"))));
    drop(database);
    sandbox.put("c/rbx-storage.db", &patched(&sandbox.get("c/rbx-storage.db"), 4096 + 4, &[4]));
    sandbox.run("scan c").exits(1, "as many rows as its index has, 12, found 4");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_scan_leaves_no_copy() {
    use std::os::unix::process::ExitStatusExt;
    let sandbox = Sandbox::with(&[]);
    drop(client(&sandbox, "c", 1));
    std::fs::create_dir(sandbox.path("tmp")).unwrap();
    // A hole takes no room, but long to copy.
    std::fs::File::options()
        .write(true)
        .open(sandbox.path("c/rbx-storage.db"))
        .unwrap()
        .set_len(8 << 30)
        .unwrap();
    let mut child =
        sandbox.command("scan c --io read").env("TMPDIR", sandbox.path("tmp")).spawn().unwrap();
    let left = || std::fs::read_dir(sandbox.path("tmp")).unwrap().count();
    while left() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    terminate(&child);
    assert_eq!((child.wait().unwrap().signal(), left()), (Some(15), 0));
}
