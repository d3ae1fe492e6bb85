//! Time and heap at a size and at ten times that size. The first size is that of the largest
//! sample of each kind; the meshes themselves are generated.

#[path = "../tests/support/counting.rs"]
mod counting;
mod harness;

use harness::makers::{self, freelancer, models, second_life, shape::Shape, stf};
use harness::{race, seconds, wanted};
use zeromesh::roblox::Version;
use zeromesh::{Asset, Format, Scene, export};

/// Makes a file of some number of equal parts.
type Maker = fn(usize) -> Vec<u8>;

fn roblox(version: Version, copies: usize) -> Vec<u8> {
    makers::roblox::in_version(
        &makers::roblox::plain(&[Shape::joined(vec![models::torus(8); copies])]),
        version,
    )
}

/// 16-bit indices cap a level, so a model grows by its number of levels.
fn snowmen(levels: usize) -> Vec<u8> {
    let mut model = freelancer::snowman(10);
    let level = model.at("MultiLevel/Mesh0").clone();
    model.at("MultiLevel").children.extend(vec![level; levels]);
    model.to_bytes()
}

/// Likewise by its number of assets.
fn mushrooms(count: usize) -> Vec<u8> {
    second_life::map(&[(
        "mesh",
        second_life::array(&vec![second_life::string(second_life::mushroom(400)); count]),
    )])
}

fn all_the_way(file: &[u8]) {
    let asset = Asset::parse(file).unwrap();
    std::hint::black_box((
        asset.report().unwrap(),
        export::glb(&Scene::from_asset(&asset).unwrap()).unwrap(),
    ));
}

/// The least that filling a scene and a GLB can be: two copies, into memory that is ready.
fn two_copies(file: &[u8]) -> impl FnMut() {
    let scene = Scene::from_asset(&Asset::parse(file).unwrap()).unwrap();
    let mut first = vec![1; export::glb(&scene).unwrap().len().max(file.len())];
    let mut second = first.clone();
    move || {
        first.chunks_mut(file.len()).for_each(|part| part.copy_from_slice(&file[..part.len()]));
        second.copy_from_slice(std::hint::black_box(&first));
        std::hint::black_box(&second);
    }
}

fn main() {
    let samples = harness::samples();
    let kinds: [(&str, Format, Option<Version>, Maker); 6] = [
        ("Roblox 1.00", Format::Roblox, Some(Version::V1_00), |n| roblox(Version::V1_00, n)),
        ("Roblox 4.01", Format::Roblox, Some(Version::V4_01), |n| roblox(Version::V4_01, n)),
        ("Roblox 7.00", Format::Roblox, Some(Version::V7_00), |n| roblox(Version::V7_00, n)),
        ("Second Life", Format::SecondLife, None, mushrooms),
        ("STF", Format::Stf, None, |n| stf::worm(3 * n).to_bytes()),
        ("Freelancer", Format::Freelancer, None, snowmen),
    ];
    println!(
        "| Parse, report, scene and GLB | Sizes | Times | Growth | Peak heaps | Growth | Growth of two copies |\n|---|---|---|---|---|---|---|"
    );
    for (name, format, version, make) in kinds.into_iter().filter(|kind| wanted(kind.0)) {
        let alike =
            samples.iter().filter(|sample| (sample.format, sample.version) == (format, version));
        let Some(largest) = alike.map(|sample| sample.bytes.len()).max() else { continue };
        let units = (largest * 20).div_ceil(make(20).len());
        let files = [make(units), make(10 * units)];
        let [fast, slow] =
            race(9, [&mut || all_the_way(&files[0]), &mut || all_the_way(&files[1])]);
        let [low, high] =
            files.each_ref().map(|file| counting::measure(|| all_the_way(file)).peak as f64 / 1e6);
        let [mut few, mut many] = files.each_ref().map(|file| two_copies(file));
        let [quick, long] = race(9, [&mut few, &mut many]);
        drop((few, many));
        let [small, large] = files.map(|file| file.len() as f64 / 1e6);
        let times = format!("{}, {} | {:.1} x", seconds(fast), seconds(slow), slow / fast);
        println!(
            "| {name} | {small:.1}, {large:.1} MB | {times} | {low:.1}, {high:.1} MB | {:.1} x | {:.1} x |",
            high / low,
            long / quick
        );
    }
}
