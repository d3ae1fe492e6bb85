//! Version 1, as programs and people write it.

use crate::common::*;
use zeromesh::ErrorKind::*;
use zeromesh::roblox::{Mesh, Vertex};

const TRIANGLE: &str = "version 1.00\n1\n[2,-4,1e-008][0,0,8][0.25,0.75,1][-0,12.5,0.0262671][0,1,0][0,0,0][1,1,1][1,0,0][1,1,0]";

fn read(bytes: &[u8]) -> Vec<Vertex> {
    let mesh = Mesh::parse(bytes).unwrap();
    assert_eq!(mesh.validate().unwrap(), []);
    mesh.vertices().iter().collect()
}

#[test]
fn only_the_first_version_is_halved_and_both_flip_v() {
    let (halved, whole) =
        (read(TRIANGLE.as_bytes()), read(TRIANGLE.replace("1.00", "1.01").as_bytes()));
    assert_eq!(
        (halved[0].position(), halved[0].normal(), halved[0].uv()),
        ([1.0, -2.0, 5e-9], [0.0, 0.0, 8.0], [0.25, 0.25])
    );
    assert_eq!(
        (whole[1].position().map(f32::to_bits), whole[1].uv()),
        ([-0.0, 12.5, 0.0262671].map(f32::to_bits), [0.0, 1.0])
    );
    assert_eq!((whole[0].tangent(), whole[0].color()), (None, [255; 4]));
}

#[test]
fn saved_forms_read_like_the_clean_one() {
    let text = String::from_utf8(sample("roblox/pawn-1.00.mesh")).unwrap();
    let marked = format!("\u{feff}{text}");
    let forms = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(',', ", ").into_bytes(),
        text.replace("][", " ]\r\n\t[ ").into_bytes(),
        format!("\n {}\n\n", text.replacen('\n', " \n\n", 2)).into_bytes(),
        text.replacen("][", &format!("]{}[", " ".repeat(5000)), 9).into_bytes(),
        marked.clone().into_bytes(),
        utf16(&marked, false),
        utf16(&marked, true),
        utf16(&text, false),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    let clean = read(text.as_bytes());
    for (index, form) in forms.iter().enumerate() {
        assert!(read(form) == clean && zeromesh::Asset::parse(form).is_ok(), "form {index}");
    }
}

#[test]
fn non_finite_spellings() {
    let normal = read(TRIANGLE.replace("[0,1,0]", "[-1.#IND,1.#INF,nan]").as_bytes())[1].normal();
    assert!(normal[0].is_nan() && normal[1] == f32::INFINITY && normal[2].is_nan());
}

#[test]
fn faults_name_their_cause() {
    let changed = |from, to| TRIANGLE.replace(from, to).into_bytes();
    assert_fails(&changed("[0.25,0.75,1]", "[0,25,0,75,1]"), Invalid, "decimal commas");
    assert_fails(&changed("[0.25,0.75,1]", "[0,25; 0,75; 1]"), Invalid, "decimal commas");
    assert_fails(
        &changed("12.5", "x"),
        Invalid,
        "vertices at byte 52: expected a number, found `x,",
    );
    assert_fails(&changed("\n1\n", "\n-1\n"), Invalid, "number of faces");
    assert_fails(&changed("\n1\n", "\n1000000000\n"), Truncated, "cannot fit");
    assert_fails(&TRIANGLE.as_bytes()[..TRIANGLE.len() - 1], Truncated, "before its last vertex");
    assert_eq!(
        failure(&utf16(&format!("\u{feff}{}", TRIANGLE.replace("12.5", "x")), false)).offset(),
        Some(2 + 2 * 52)
    );
    assert_mentions(
        &Mesh::parse(format!("{TRIANGLE}[1,2,3]").as_bytes()).unwrap().validate().unwrap(),
        "7 bytes follow",
    );
}
