//! A Roblox model with parts of every shape, and the assets that it names.

use super::place::{Instance, Value};
use super::{models, roblox};
use glam::{Affine3A, Quat, Vec3};
use std::f32::consts::{FRAC_PI_2, PI, TAU};
use zeromesh::roblox::Version;

const WHITE: u32 = 0xF4F1E8;
const RED: u32 = 0xD8402F;
const SLATE: u32 = 0x39455A;
const WOOD: u32 = 0xA9763F;
const ROCK: u32 = 0x8A8F99;

pub fn png(width: u32, height: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    file
}

fn painted(paint: impl Fn(u32, u32) -> u32) -> Vec<u8> {
    png(64, 64, &Vec::from_iter((0..64 * 64).map(|at| paint(at % 64, at / 64).to_be_bytes())))
}

/// A lifebuoy and its stripes, a window, and the joints between bricks.
pub fn assets() -> [(&'static str, Vec<u8>); 4] {
    let ring = models::torus(16).each(|point| point.color = [255; 4]);
    let is_frame = |at: u32| !(5..59).contains(&at) || (30..34).contains(&at);
    [
        (
            "roblox-scene/assets/2001.mesh",
            roblox::in_version(&roblox::plain(&[ring]), Version::V2_00),
        ),
        (
            "roblox-scene/assets/2002.png",
            painted(|x, _| [RED, WHITE][x as usize / 8 % 2] << 8 | 255),
        ),
        (
            "roblox-scene/assets/2003.png",
            painted(|x, y| if is_frame(x) || is_frame(y) { 0x39455AFF } else { 0xFFD977FF }),
        ),
        (
            "roblox-scene/assets/2004.png",
            painted(
                |x, y| {
                    if y % 32 < 3 || (x + y / 32 * 32) % 64 < 3 { 0x6B584870 } else { 0x6B584800 }
                },
            ),
        ),
    ]
}

struct Builder(Vec<Instance>);

impl Builder {
    fn add(&mut self, instance: Instance) -> usize {
        self.0.push(instance);
        self.0.len() - 1
    }

    fn part(
        &mut self,
        class: &'static str,
        name: &str,
        group: usize,
        size: [f32; 3],
        frame: Affine3A,
        color: u32,
    ) -> usize {
        let [_, r, g, b] = color.to_be_bytes();
        let part = Instance::new(class, name, Some(group)).with("size", Value::Vector(size));
        self.add(
            part.with("CFrame", Value::Frame(frame)).with("Color3uint8", Value::Color([r, g, b])),
        )
    }

    fn set(&mut self, instance: usize, property: &'static str, value: Value) {
        self.0[instance].properties.push((property, value));
    }

    /// An upright cylinder, from its foot.
    fn drum(
        &mut self,
        name: &str,
        group: usize,
        [x, y, z]: [f32; 3],
        [diameter, height]: [f32; 2],
        color: u32,
    ) -> usize {
        let part = self.part(
            "Part",
            name,
            group,
            [height, diameter, diameter],
            at([x, y + height / 2.0, z]) * Affine3A::from_rotation_z(FRAC_PI_2),
            color,
        );
        self.set(part, "shape", Value::Token(2));
        part
    }

    fn mound(&mut self, name: &str, group: usize, size: [f32; 3], frame: Affine3A, color: u32) {
        let part = self.part("Part", name, group, size, frame, color);
        self.add(
            Instance::new("SpecialMesh", "Mesh", Some(part)).with("MeshType", Value::Token(3)),
        );
    }

    fn picture(&mut self, class: &'static str, part: usize, face: u32, address: &'static str) {
        self.add(
            Instance::new(class, class, Some(part))
                .with("Face", Value::Token(face))
                .with("Texture", Value::Address(address)),
        );
    }

    fn island(&mut self) {
        let group = self.add(Instance::new("Model", "Island", Some(0)));
        let sea = self.drum("Sea", group, [0.0, -1.5, 0.0], [50.0, 1.5], 0x2F8FC7);
        self.set(sea, "Material", Value::Token(272));
        self.drum("Beach", group, [0.0, 0.0, 2.0], [34.0, 0.5], 0xE8D29A);
        self.drum("Lawn", group, [0.0, 0.5, 3.0], [28.0, 1.0], 0x6FAE4F);
        for (turn, size) in [
            (0.08, 5.0),
            (0.15, 3.5),
            (0.3, 4.5),
            (0.36, 2.8),
            (0.66, 4.0),
            (0.71, 2.6),
            (0.9, 4.5),
        ] {
            let frame = Affine3A::from_rotation_y(turn * TAU) * at([0.0, 0.4, 16.5]);
            self.mound("Rock", group, [size * 1.3, size * 0.8, size], frame, ROCK);
        }
        for plank in 0..7 {
            self.part(
                "Part",
                "Plank",
                group,
                [4.0, 0.3, 1.3],
                at([2.0, 1.4, -11.5 - 1.5 * plank as f32]),
                WOOD,
            );
        }
        for [x, z] in [[0.0, -16.0], [4.0, -16.0], [0.0, -20.5], [4.0, -20.5]] {
            self.drum("Pile", group, [x, 0.0, z], [0.7, 2.4], 0x6E4A26);
        }
        self.part("Part", "Hull", group, [4.0, 1.2, 2.4], at([-6.0, 0.5, -19.0]), RED);
        let bow = at([-9.0, 0.5, -19.0])
            * Affine3A::from_quat(Quat::from_rotation_y(FRAC_PI_2) * Quat::from_rotation_z(PI));
        self.part("WedgePart", "Bow", group, [2.4, 1.2, 2.0], bow, RED);
        self.part(
            "WedgePart",
            "Sail",
            group,
            [0.15, 5.5, 3.6],
            at([-6.5, 4.2, -19.0]) * Affine3A::from_rotation_y(FRAC_PI_2),
            WHITE,
        );
    }

    fn tower(&mut self) {
        let group = self.add(Instance::new("Model", "Tower", Some(0)));
        let foot = |y: f32| [5.0, y, 3.0];
        for band in 0..6 {
            self.drum(
                "Band",
                group,
                foot(1.5 + 3.2 * band as f32),
                [9.0 - 0.55 * band as f32, 3.2],
                [WHITE, RED][band % 2],
            );
        }
        self.drum("Gallery", group, foot(20.7), [8.6, 0.6], SLATE);
        for post in 0..12 {
            let step = Quat::from_rotation_y(post as f32 / 12.0 * TAU) * Vec3::X * 4.0;
            self.drum("Post", group, (Vec3::from(foot(21.3)) + step).into(), [0.25, 1.5], SLATE);
        }
        let glass = self.drum("Glass", group, foot(21.3), [5.0, 4.0], 0xBFE6FF);
        self.set(glass, "Transparency", Value::Number(0.75));
        let lamp = self.part("Part", "Lamp", group, [2.8; 3], at(foot(23.2)), 0xFFD24A);
        self.set(lamp, "shape", Value::Token(0));
        self.set(lamp, "Material", Value::Token(288));
        for quarter in 0..4 {
            let frame = at(foot(26.8))
                * Affine3A::from_rotation_y(quarter as f32 * FRAC_PI_2)
                * at([-1.5, 0.0, 1.5]);
            self.part("CornerWedgePart", "Roof", group, [3.0; 3], frame, RED);
        }
        self.part("Part", "Door", group, [2.0, 3.0, 0.6], at([5.0, 3.0, -1.3]), SLATE);
        let buoy = self.part(
            "MeshPart",
            "Lifebuoy",
            group,
            [2.8, 0.8, 2.8],
            at([5.0, 9.5, -1.3]) * Affine3A::from_rotation_x(FRAC_PI_2),
            WHITE,
        );
        self.set(buoy, "MeshId", Value::Address("rbxassetid://2001"));
        self.set(buoy, "TextureID", Value::Address("rbxassetid://2002"));
    }

    fn cottage(&mut self) {
        let group = self.add(Instance::new("Model", "Cottage", Some(0)));
        let walls = self.part("Part", "Walls", group, [9.0, 5.0, 7.0], at([-5.5, 4.0, 2.0]), WHITE);
        [0, 2, 3, 5]
            .into_iter()
            .for_each(|face| self.picture("Texture", walls, face, "rbxassetid://2004"));
        for turn in [0.0, PI] {
            let frame =
                at([-5.5, 8.0, 2.0]) * Affine3A::from_rotation_y(turn) * at([0.0, 0.0, -2.0]);
            self.part("WedgePart", "Roof", group, [10.0, 3.0, 4.0], frame, SLATE);
        }
        self.part("Part", "Chimney", group, [1.2, 3.0, 1.2], at([-8.0, 9.5, 1.0]), RED);
        for x in [-3.5, -7.5] {
            let window =
                self.part("Part", "Window", group, [2.0, 2.0, 0.2], at([x, 4.2, -1.55]), SLATE);
            self.picture("Decal", window, 5, "http://www.roblox.com/asset/?id=2003");
        }
        self.part("TrussPart", "Mast", group, [1.5, 12.0, 1.5], at([-11.5, 7.5, 5.0]), 0xC9CED6);
    }
}

fn at(position: [f32; 3]) -> Affine3A {
    Affine3A::from_translation(position.into())
}

pub fn model() -> Vec<Instance> {
    let mut builder = Builder(vec![Instance::new("Model", "Lighthouse", None)]);
    builder.island();
    builder.tower();
    builder.cottage();
    builder.0
}
