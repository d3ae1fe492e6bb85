//! Roblox models and places as containers.

use crate::common::*;
use crate::counting::measure;
use crate::makers::place::{Instance, Packing, Value, binary, chunk, xml, yard};
use crate::makers::unions::{csgmdl_5, csgmdl_masked, csgphs, steps};
use md5::Digest;

fn forms(instances: &[Instance]) -> Vec<Vec<u8>> {
    let text = xml(instances);
    let mut forms = Vec::from(
        [Packing::Stored, Packing::Lz4, Packing::Zstd].map(|packing| binary(instances, packing)),
    );
    let saved = format!("\u{feff}<?xml version=\"1.0\"?>\r\n{}", text.replace('\n', "\r\n"));
    forms.extend([gzip(&forms[1]), utf16(&saved, false), saved.into(), text.into()]);
    forms
}

fn statuses(file: &[u8]) -> Vec<String> {
    Sandbox::with(&[("m", file)]).run("scan m --json").statuses()
}

#[test]
fn each_distinct_blob_is_one_member_named_after_its_first_instance() {
    let keyed = csgmdl_masked(&[steps(3)]);
    let key = String::from_iter(md5::Md5::digest(&keyed).iter().map(|byte| format!("{byte:02x}")));
    let union = |name, parent, value| {
        Instance::new("UnionOperation", name, parent).with("PhysicsData", value)
    };
    let instances = [
        Instance::new("Workspace", "", None),
        union("Late", None, Value::Shared(csgphs(3))),
        union("a/b", Some(0), Value::Inline(csgphs(3))),
        union("a/b", Some(0), Value::Shared(csgphs(5))),
        union("Box", Some(0), Value::Inline(b"CSGPHS\0\0\0\0BLOCK".into()))
            .with("ChildData", Value::Inline(binary(&yard(), Packing::Stored))),
        Instance::new("UnionOperation", "Keyed", None)
            .with("MeshData", Value::Inline(format!("CSGK{key}").into())),
        Instance::new("BinaryStringValue", "MeshData", None).with("Value", Value::Inline(keyed)),
    ];
    for file in forms(&instances) {
        assert_eq!(
            statuses(&file),
            [
                "m!Workspace/a_b.PhysicsData ok",
                "m!Workspace/a_b~2.PhysicsData ok",
                "m!Keyed.MeshData ok"
            ]
        );
    }
}

#[test]
fn info_lists_what_a_model_only_refers_to() {
    for file in forms(&yard()) {
        let sandbox = Sandbox::with(&[("m", &file)]);
        let text = sandbox.run("info m").exits(0, "").out;
        for words in [
            "not in the file",
            "mesh 1001  Yard/Tree.MeshId",
            "union 1002  Yard/Gate.AssetId",
            "Yard/Steps.MeshData2",
        ] {
            assert!(text.contains(words), "{text}");
        }
        let line = &sandbox.run("info m --json").exits(0, "").json()[0];
        assert_eq!(line["references"][1]["id"], 1002);
        assert_eq!(line["references"][0]["instance"], "Yard/Tree");
        assert_eq!(line["members"][1]["meshes"][0]["hulls"], 3);
    }
    let mut bare = yard();
    bare[1].properties.clear();
    let sandbox = Sandbox::with(&[("in/m", xml(&bare).as_bytes())]);
    sandbox.run("scan in").exits(0, "1 skipped");
    sandbox.run("scan in/m").exits(1, "zeromesh info");
    sandbox.run("convert in/m -o m.glb").exits(1, "holds none");
    assert!(sandbox.run("info in/m").exits(0, "").out.contains("mesh 1001"));
}

#[test]
fn a_single_drawn_union_converts_to_one_file() {
    let drawn = |class, segments| {
        Instance::new(class, "Instance", None)
            .with("MeshData", Value::Inline(csgmdl_5(&[steps(segments)])))
    };
    let sandbox = Sandbox::with(&[
        ("123", &binary(&[drawn("PartOperationAsset", 4)], Packing::Lz4)),
        ("yard", &binary(&yard(), Packing::Lz4)),
        ("two", &binary(&[drawn("UnionOperation", 4), drawn("UnionOperation", 5)], Packing::Lz4)),
    ]);
    assert_eq!(sandbox.run("convert 123 -o x.glb").exits(0, "").err, "");
    assert_eq!(sandbox.run("scan 123 --json").statuses(), ["123!123.MeshData ok"]);
    sandbox.run("convert yard -o y.glb").exits(0, "left out 1 collision");
    sandbox.run("convert two -o z.glb").exits(2, "holds 2 meshes");
    sandbox.run("convert two!Instance~2.MeshData -o z.glb").exits(0, "");
    sandbox.run("extract yard -o out").exits(0, "2 extracted");
    assert_eq!(sandbox.get("out/Yard/Steps.PhysicalConfigData.csgphs"), csgphs(7));
}

#[test]
fn damage_is_reported_and_costs_only_what_it_touches() {
    let mut cycle = yard();
    cycle[0].parent = Some(1);
    let run = Sandbox::with(&[("m", &binary(&cycle, Packing::Lz4))]).run("scan m");
    assert!(run.exits(1, "its own ancestor").err.contains("2 read, 1 failed"));

    let whole = binary(&yard(), Packing::Stored);
    let (start, end) = whole.split_at(whole.len() - 25);
    for packing in [Packing::Lz4, Packing::Zstd] {
        let huge = patched(&chunk(b"PROP", &[0; 3], packing), 8, &[0xFF; 4]);
        let sandbox = Sandbox::with(&[("m", &[start, &huge, end].concat())]);
        sandbox
            .run("scan m")
            .exits(1, &format!("PROP chunk at byte {}", start.len()))
            .exits(1, "2 read");
    }
    let deep = format!("<roblox>{}", "<Item>".repeat(100_000));
    Sandbox::with(&[("m", deep.as_bytes())]).run("scan m").exits(1, "--max-depth");
    let lost = xml(&yard()).replace("md5=\"key0", "md5=\"other");
    Sandbox::with(&[("m", lost.as_bytes())]).run("scan m").exits(1, "no shared string `key0`");
}

#[test]
fn every_cut_is_an_error_and_no_damage_allocates_much() {
    let instances = [
        yard()[0].clone(),
        Instance::new("MeshPart", "A", Some(0))
            .with("P", Value::Shared(csgphs(3)))
            .with("MeshId", Value::Address("1")),
    ];
    let sandbox = Sandbox::with(&[]);
    let entries = |members: &[Vec<u8>]| {
        let members = Vec::from_iter(members.iter().map(|bytes| ("m", &bytes[..])));
        sandbox.put("all.tar", &tar(&members));
        zeromesh::dump::Dump::new([sandbox.path("all.tar")]).into_iter().map(|entry| entry.record())
    };
    let forms = forms(&instances);
    for file in [&forms[0], &forms[1], &forms[2], &forms[6]] {
        let cuts = Vec::from_iter((10..file.len() - 25).map(|length| file[..length].to_vec()));
        let is_cut = |record: &zeromesh::dump::Record| {
            record
                .outcome
                .as_ref()
                .is_err_and(|error| error.kind() == zeromesh::ErrorKind::Truncated)
        };
        assert_eq!(entries(&cuts).filter(is_cut).count(), cuts.len());
        let extremes = (0..file.len() - 4).flat_map(|at| {
            [[0; 4], [0xFF; 4], [0xFF, 0xFF, 0xFF, 0x0F]].map(|word| patched(file, at, &word))
        });
        let records = entries(&Vec::from_iter(extremes));
        assert!(
            measure(|| assert!(records.filter(|record| record.outcome.is_err()).count() > 0)).peak
                < 8 << 20
        );
    }
}

#[test]
fn xml_that_declares_a_western_code_page_keeps_its_names() {
    let union = Instance::new("UnionOperation", "@", None);
    let text = xml(&[union.with("PhysicsData", Value::Inline(csgphs(3)))]);
    let (before, after) = text.split_once('@').unwrap();
    let declaration = r#"<?xml version="1.0" encoding="Windows-1252"?>"#;
    for name in [&b"\xC9p\xE9e\x80\x9F"[..], "Épée€Ÿ".as_bytes()] {
        let file = [declaration.as_bytes(), before.as_bytes(), name, after.as_bytes()].concat();
        assert_eq!(statuses(&file), ["m!Épée€Ÿ.PhysicsData ok"]);
    }
}

fn item(class: &str, name: &str, properties: &str) -> String {
    format!(
        r#"<Item class="{class}"><Properties><string name="Name">{name}</string>{properties}</Properties></Item>"#
    )
}

fn blob(name: &str, bytes: &[u8]) -> String {
    use base64::prelude::*;
    format!(r#"<BinaryString name="{name}">{}</BinaryString>"#, BASE64_STANDARD.encode(bytes))
}

fn union(name: &str, segments: usize, more: &str) -> String {
    item("UnionOperation", name, &(blob("MeshData", &csgmdl_5(&[steps(segments as _)])) + more))
}

fn model(items: &[&str]) -> String {
    format!("<roblox>{}</roblox>", items.concat())
}

#[test]
fn tags_without_partners_and_further_roots_lose_nothing_silently() {
    let [a, b] = &[union("A", 3, ""), union("B", 4, "")];
    let script =
        item("Script", "S", r#"<ProtectedString name="Source">"</b><i>"</ProtectedString>"#);
    for text in [model(&[a, &script, b]), model(&[a]) + &model(&[b])] {
        assert_eq!(statuses(text.as_bytes()), ["m!A.MeshData ok", "m!B.MeshData ok"]);
    }
    let changed = model(&[a, b]).replacen("<string", "xstring", 1);
    Sandbox::with(&[("m", changed.as_bytes())])
        .run("scan m")
        .exits(1, "closes no element")
        .exits(1, "2 read");
}

#[test]
fn a_damaged_union_is_not_passed_over_for_a_sound_one() {
    let mut damaged = union("B", 4, "");
    damaged.insert(150, '*');
    let sandbox = Sandbox::with(&[("m", model(&[&union("A", 3, ""), &damaged]).as_bytes())]);
    sandbox.run("convert m -o m.glb").exits(1, "expected base64");
}

#[test]
fn a_conversion_says_what_the_model_knows_and_its_output_lacks() {
    let address = |id| format!(r#"<Content name="MeshId"><url>rbxassetid://{id}</url></Content>"#);
    let size =
        |name, side| format!(r#"<Vector3 name="{name}"><X>{side}</X><Y>2</Y><Z>2</Z></Vector3>"#);
    let tree = item("MeshPart", "Tree", &(address(1001) + &blob("PhysicalConfigData", &csgphs(3))));
    let rock =
        |side, more| union("Rock", 3, &(size("InitialSize", 2) + &size("size", side) + more));
    for (items, words) in [
        (tree.clone(), "only the collision shape; what is drawn is not in the file: 1001"),
        (tree + &item("MeshPart", "Bush", &address(7)), "not in the file: 7"),
        (rock(8, ""), "without its size; --scene"),
        (rock(2, "") + &rock(8, ""), "without its 1 further instance; --scene"),
        (rock(2, r#"<bool name="UsePartColor">true</bool>"#), "without its part's colour; --scene"),
    ] {
        let sandbox = Sandbox::with(&[("in/m", model(&[&items]).as_bytes())]);
        sandbox.run("convert in/m -o m.glb").exits(0, words);
        sandbox.run("convert in -o out").exits(0, words);
        assert!(!sandbox.run("extract in -o out").err.contains("warning"));
    }
    assert_eq!(
        Sandbox::with(&[("m", model(&[&rock(2, "")]).as_bytes())]).run("convert m -o m.glb").err,
        ""
    );
}

#[test]
fn meshes_that_are_out_of_reach_are_named() {
    let whole = binary(&[Instance::new("UnionOperation", "Rock", None)], Packing::Stored);
    let (start, end) = whole.split_at(whole.len() - 25);
    let moved = [start, &chunk(b"PROP", b"\0\0\0\0\x01\0\0\0M\x82", Packing::Lz4), end].concat();
    let sandbox = Sandbox::with(&[
        ("in/a.rbx", &zip(&[("objects/1", &moved)], Default::default())),
        ("in/b", b"SLMD\0\0"),
    ]);
    let run = sandbox.run("scan in").exits(0, "kept outside it").exits(0, "merged distant model");
    assert_eq!(run.err.matches("warning: ").count(), 2);
}

#[test]
fn names_in_xml_follow_its_declaration_or_stay_distinct_with_a_warning() {
    let text = model(&[&union("@", 3, ""), &union("@", 4, "")]);
    let parts = Vec::from_iter(text.split('@').map(str::as_bytes));
    let body = [parts[0], b"\x8c\x95", parts[1], b"\x8f\x82", parts[2]].concat();
    let declared = [&br#"<?xml version="1.0" encoding="Shift_JIS"?>"#[..], &body].concat();
    assert_eq!(statuses(&declared), ["m!剣.MeshData ok", "m!盾.MeshData ok"]);
    assert_eq!(statuses(&body), ["m!%8C%95.MeshData ok", "m!%8F%82.MeshData ok"]);
    Sandbox::with(&[("m", &body)]).run("extract m -o o").exits(0, "its encoding is not stated");
}
