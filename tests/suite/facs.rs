use crate::common::*;
use crate::counting::measure;
use glam::{Mat4, Vec3};
use zeromesh::roblox::{BonePose, FaceRig, MatrixValues, Mesh};
use zeromesh::scene::{Options, Scene};

#[test]
fn names_and_matrices() {
    let head = sample("roblox/head-5.00.mesh");
    let mesh = Mesh::parse(&head).unwrap();
    let facs = mesh.facs().unwrap();
    assert_eq!(
        facs.control_names().collect::<Vec<_>>(),
        ["JawDrop", "LeftEyeClosed", "RightEyeClosed", "JawLeft"]
    );
    assert_eq!(
        ["r_EC", "righteyeclosed", "Pucker"].map(|name| facs.control_index(name)),
        [Some(2), Some(2), None]
    );
    let [x, _, _, about_x, ..] = facs.matrices();
    assert!(matches!(
        (x.values(), about_x.values()),
        (MatrixValues::Raw(_), MatrixValues::Quantised { min: -105.0, .. })
    ));
    assert_eq!(
        (x.get(0, 3), about_x.get(1, 1), x.get(0, 6), x.get(4, 0)),
        (Some(-0.2), Some(-105.0), None, None)
    );
}

#[test]
fn correctives_weigh_the_product_of_their_controls() {
    let head = sample("roblox/head-5.00.mesh");
    let mut poses = [BonePose::default(); 4];
    Mesh::parse(&head).unwrap().facs().unwrap().evaluate(&[0.5, 0.4, 1.0, 0.25], &mut poses);
    assert_near(
        &poses[0].translation(),
        &[0.25 * -0.2 + 0.125 * 0.08, 0.5 * -0.05 + 0.2 * -0.1, 0.0],
        1e-5,
    );
    assert_near(&poses[0].rotation(), &[-12.5, 1.5, 0.0], 1e-3);
    assert_near(&poses[1].rotation(), &[-42.0, 0.0, 0.0], 1e-3);
}

#[test]
fn posing_turns_about_the_bone_and_allocates_nothing() {
    let head = sample("roblox/head-5.00.mesh");
    let mesh = Mesh::parse(&head).unwrap();
    let (mut rig, count) = (FaceRig::new(&mesh).unwrap(), mesh.vertices().len());
    let (mut positions, mut normals) = (vec![[0.0; 3]; count], vec![[0.0; 3]; count]);
    let usage = measure(|| {
        rig.set("JawDrop", 1.0).and(rig.set("c_JL", 1.0)).unwrap();
        rig.pose_vertices(&mut positions, &mut normals);
    });
    assert_eq!(usage.allocations, 0);

    let (chin, hinge) =
        (mesh.skin().unwrap().subsets()[1].vertices().start, Vec3::new(0.0, -0.25, 0.7));
    let turn =
        Mat4::from_rotation_x(-25f32.to_radians()) * Mat4::from_rotation_y(6f32.to_radians());
    let wanted = hinge + Vec3::new(-0.12, -0.05, 0.0) + turn.transform_point3(Vec3::NEG_Y - hinge);
    assert_near(&positions[chin], &wanted.to_array(), 1e-4);
    assert_near(
        &normals[chin],
        &turn
            .transform_vector3(mesh.vertices().get(chin).unwrap().normal().into())
            .normalize()
            .to_array(),
        1e-4,
    );
    assert_near(&positions[0], &mesh.vertices().get(0).unwrap().position(), 0.0);
    assert_mentions(&[rig.set("Wink", 1.0).unwrap_err()], "there are JawDrop, LeftEyeClosed");

    let options = Options::default().with_pose("JawDrop", 1.0).with_pose("JawLeft", 1.0);
    let scene = Scene::from_asset_with(&zeromesh::Asset::parse(&head).unwrap(), &options).unwrap();
    let skin = &scene.skins()[0];
    let jaw = Mat4::from_cols_array(&scene.world_matrices()[skin.joints[1]])
        * Mat4::from_cols_array(&skin.inverse_bind_matrices[1]);
    assert_near(&jaw.to_cols_array(), &rig.skinning_matrices()[1], 1e-5);
}
