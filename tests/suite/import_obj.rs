//! OBJ as a source.

use crate::common::*;
use crate::counting::measure;
use glam::Vec3;
use zeromesh::scene::{Level, Options};
use zeromesh::{ErrorKind, Limits, Result, Scene, import};

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

fn read(text: impl AsRef<[u8]>) -> Result<Scene> {
    import::parse(text.as_ref(), None, &Options::default(), &Limits::default())
}

fn level(text: impl AsRef<[u8]>) -> Level {
    read(text).unwrap().meshes()[0].levels[0].clone()
}

/// Of each triangle, positive where it faces +Z.
fn areas(level: &Level) -> Vec<f32> {
    let area = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| Vec3::from(level.positions[corner as usize]));
        (b - a).cross(c - a).z / 2.0
    };
    level.primitives.iter().flat_map(|primitive| primitive.triangles()).map(area).collect()
}

#[test]
fn concave_polygons_keep_their_area_and_winding_from_any_start() {
    let dart = (vec![[0, 0], [4, 0], [1, 1], [0, 4]], 4.0);
    let comb = (vec![[0, 0], [2, 0], [5, 0], [5, 3], [4, 3], [4, 1], [1, 1], [1, 3], [0, 3]], 9.0);
    for (outline, area) in [dart, comb] {
        let vertices = String::from_iter(outline.iter().map(|[x, y]| format!("v {x} {y} 0\n")));
        for (start, sign) in (0..outline.len()).flat_map(|start| [(start, 1.0), (start, -1.0)]) {
            let mut corners = Vec::from_iter((1..=outline.len()).map(|index| index.to_string()));
            corners.rotate_left(start);
            if sign < 0.0 {
                corners.reverse();
            }
            let areas = areas(&level(format!("{vertices}f {}", corners.join(" "))));
            assert!(areas.len() == outline.len() - 2 && areas.iter().all(|own| own * sign >= 0.0));
            assert_eq!(areas.iter().sum::<f32>(), area * sign);
        }
    }
}

#[test]
fn a_file_as_people_save_it_reads_like_a_clean_one() {
    let clean = format!(
        "# Grün\n{SQUARE}vt 0.25 0.25\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1 4/1/1\n#{}\n",
        "-".repeat(60)
    );
    let wanted = level(&clean);
    assert_eq!((wanted.positions.len(), wanted.uv_sets[0][0]), (4, [0.25, 0.75]));
    let texts = [
        clean.replace('\n', "\r\n"),
        clean.replace("#---", "").trim_end_matches(['-', '\n']).into(),
        clean.replace('\n', "\r"),
        clean.replace('\n', " # note\n\t"),
        clean.replace(" 3/", " \\\r\n  3/").replace("v 1 1 0", "v\t+1.\\\n1e0 0 1"),
        clean.replace("1/1/1 2/1/1", "-4/-1/-1 -3/1/1") + "v 9 9 9\n\0",
        format!("\u{feff}{}\x1a", clean.trim_end()),
    ];
    for file in texts
        .iter()
        .map(|text| text.clone().into_bytes())
        .chain([true, false].map(|big| utf16(&clean, big)))
    {
        let scene = read(&file).unwrap();
        assert_eq!(format!("{:?}", scene.meshes()[0].levels[0]), format!("{wanted:?}"));
        assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    }
}

#[test]
fn colours_are_srgb_in_any_of_their_three_forms() {
    for text in [
        "v 0 0 0 1 0.50196 0\nv 1 0 0 1 1 1\nv 0 1 0\nf 1 2 3",
        "v 0 0 0 255 128 0\nv 1 0 0 255 255 255\nv 0 1 0\nf 1 2 3",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff8000ffffffff\nf 1 2 3",
    ] {
        assert_near(
            level(text).colors.as_flattened(),
            [[1.0, 0.2159, 0.0, 1.0], [1.0; 4], [1.0; 4]].as_flattened(),
            1e-4,
        );
    }
}

#[test]
fn missing_normals_follow_the_smoothing_groups() {
    let roof = |groups: [&str; 2]| {
        level(format!(
            "v 0 1 0\nv 0 1 1\nv 1 0 0\nv -1 0 0\ns {}\nf 1 2 3\ns {}\nf 2 1 4",
            groups[0], groups[1]
        ))
    };
    assert_eq!((roof(["1", "1"]).normals.len(), roof(["1", "1"]).normals[0]), (4, [0.0, 1.0, 0.0]));
    for groups in [["off", "off"], ["1", "2"]] {
        assert_eq!(roof(groups).normals.len(), 6);
        assert_near(&roof(groups).normals[0], &[0.5f32.sqrt(), 0.5f32.sqrt(), 0.0], 1e-6);
    }
}

#[test]
fn faults_name_their_line_and_nothing_is_left_out_silently() {
    for (line, words) in [
        ("v 0,5 1,5 2", "`0,5` has a decimal comma"),
        ("v 1 2", "expected 3 numbers, found 2"),
        ("vn 1 x 2", "expected a number, found `x`"),
        ("f 1 2 5", "there is no vertex 5; the file has 4"),
        ("f 0 1 2", "expected an index from 1"),
        ("f 1 2 99999999999999999999", "expected an index from 1"),
        ("f 1 2 -5", "index -5 counts back"),
        ("f 1 2 3.5", "expected a corner"),
        ("\0\0\0\0v", "the text has NUL"),
    ] {
        let error = read(format!("{SQUARE}{line}\nf 1 2 3\n").replace('\n', "\r\n")).unwrap_err();
        assert_mentions(&[error], &format!("line 5: {words}"));
    }
    assert_mentions(&[read(SQUARE).unwrap_err()], "no faces");
    let scene =
        read(format!("{SQUARE}f 1 2 3\nf 1 2\nsurf 0 1\nmtllib a b.mtl\nusemtl a")).unwrap();
    for words in [
        "1 face with too few corners",
        "line 7: left out 1 statement that",
        "`a b.mtl` is not read",
    ] {
        assert_mentions(scene.warnings(), words);
    }
}

#[test]
fn limits_hold_and_damage_keeps_every_invariant() {
    let many = format!("{SQUARE}f{}", " 1 3 2 4 3".repeat(20_000));
    let tight = Limits::default().with_max_decoded_bytes(8 << 20);
    let error = import::parse(many.as_bytes(), None, &Options::default(), &tight).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let text = format!(
        "{SQUARE}v .5 .2 0 1 0 0\nvt 0 1\nvn 0 0 1\nusemtl a\ns 1\nf 1/1 5//1 2 3 \\\n-2\nl 1 2 3\np 1\n"
    );
    let mut read = 0;
    for at in 0..text.len() {
        for byte in b"09-/ \n\\#e\0" {
            let damaged = patched(text.as_bytes(), at, &[*byte]);
            assert!(
                measure(|| read += usize::from(crate::exercise::imported(&damaged))).peak < 8 << 20
            );
        }
    }
    assert!(read > 100);
}
