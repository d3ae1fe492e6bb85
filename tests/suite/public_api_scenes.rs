//! More of the public interface, under the rule of `public_api.rs`: add to it, but do not change it.

use crate::common::*;
use zeromesh::convert::{Conversion, Converter, Guard, Target};
use zeromesh::dump::{Assets, Dump, Only};
use zeromesh::scene::{AlphaMode, Filter, InfluenceSet, Options};
use zeromesh::{Asset, Format, Limits, Result, Scene, Scratch, Skip, Warning, export, import};

#[test]
fn scratch_and_whole_assets() -> Result<()> {
    let limits = Limits::default();
    let scratch = Scratch::default();
    let bytes = sample("stf/worm.stf");
    let texture = sample("roblox-scene/assets/2002.png");
    let options =
        Options::default().with_lenient_pose(true).with_pixels(false).with_texture(&texture)?;
    let asset = Asset::parse_in(&bytes, &limits, &scratch)?;
    let scene = Scene::from_asset_in(&asset, &options, &scratch)?;
    let _: (&[String], &str, &[String], Vec<Warning>) =
        (scene.unset_controls(), scene.copyright(), scene.missing(), export::gltf_losses(&scene));
    let sets: &[InfluenceSet] = &scene.meshes()[0].levels[0].all_influences;
    let _: Option<&Vec<[u16; 4]>> = sets.first().map(|set| &set.joints);
    let _: Option<&Vec<[f32; 4]>> = sets.first().map(|set| &set.weights);
    for own in scene.materials() {
        let _: (AlphaMode, [f32; 3]) =
            (own.alpha_mode, [own.alpha_cutoff, own.normal_scale, own.occlusion_strength]);
        let textures = own.textures().chain(own.occlusion_texture);
        let _: Vec<[Option<Filter>; 3]> =
            textures.map(|own| [own.mag_filter, own.min_filter, own.mipmap_filter]).collect();
    }
    assert_eq!((scene.format(), scene.images()[0].file()), (Some(Format::Stf), Some(&texture[..])));
    scene.recycle(&scratch);
    asset.recycle(&scratch);

    let model = sample("roblox-scene/lighthouse.rbxm");
    let find = |request: &import::Request| {
        let _: (&str, Option<u64>, &str) = (request.address(), request.id(), request.path());
        Ok(None)
    };
    assert_eq!(
        import::with_files(&model, find, &options, &limits)?.format(),
        Some(Format::RobloxModel)
    );
    let assets = [
        Assets::new(["corpus"], &limits)?,
        Assets::from_bytes(tar(&[]).into(), &limits),
        Assets::default(),
    ];
    let _: &[Warning] = assets[0].warnings();
    let only: Only = "roblox-model".parse()?;
    let dump = Dump::from_bytes("a.rbxm", model.into())
        .with_scenes(assets[0].clone())
        .with_only(only.clone());
    let entry = dump.into_single().unwrap();
    assert!(only.has_matched() && only.to_string() == "roblox-model");
    let scene = entry.scene(&options)?;
    let _: (&[Warning], zeromesh::Report, Vec<Warning>) =
        (entry.warnings(), entry.report_of(&scene)?, entry.record().warnings);
    entry.recycle(scene);
    let conversion = Conversion::new(Converter::new(Target::Glb));
    assert_eq!(conversion.export(&entry, "a.glb")?.missing, Some(Vec::new()));
    let head = sample("roblox/head-5.00.mesh");
    let glb = conversion
        .with_options(options.with_name("Head"))
        .export_with_files(&head, find, "a.glb", &limits)?
        .bytes;
    let scene = import::with_files(&glb, find, &Options::default(), &limits)?;
    let corrective: &zeromesh::scene::Corrective = &scene.correctives()[0];
    let face: zeromesh::scene::Face = scene.face();
    let _: (&Vec<usize>, usize, &[String], Option<usize>) = (
        &corrective.controls,
        corrective.transforms.len(),
        face.controls(),
        face.control_index("c_JD"),
    );
    let _: (Vec<(usize, zeromesh::scene::Transform)>, zeromesh::Report) =
        (face.pose(&[1.0]).collect(), scene.report()?);
    let conversion = Conversion::new(Converter::new(Target::Glb));
    let sandbox = Sandbox::with(&[]);
    let converted = conversion.to_file(
        &entry,
        &sandbox.path("a.glb"),
        &Guard::default().with_assets(["corpus"]),
    );
    let _: (Vec<Warning>, Option<Vec<String>>) = (converted.warnings, converted.outcome?.missing);
    let _: fn(fn()) = zeromesh::remove_temporary_files;
    let _: Skip = Skip::OutOfReach;
    let yard = Dump::new(["corpus/roblox-unions/yard.rbxm"]).into_single().unwrap();
    assert!(yard.model().unwrap().write_json(std::io::sink())?);
    Ok(())
}
