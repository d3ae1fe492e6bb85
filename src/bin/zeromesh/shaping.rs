//! The arguments that say what to take from each mesh, for `convert` and `preview`.

use zeromesh::scene::Options;

#[derive(Clone, Copy)]
enum Lod {
    Number(usize),
    Last,
}

#[derive(clap::Args)]
pub struct Shaping {
    /// The level of detail: a number, or `last` for the coarsest [default: 0; for .mesh, all]
    #[arg(long, value_name = "N", value_parser = parse_lod)]
    lod: Option<Lod>,
    /// FACS controls or STF blendshapes. Among many meshes, each takes those that it has
    #[arg(long, value_name = "NAME=WEIGHT", value_delimiter = ',', value_parser = parse_control)]
    pub pose: Vec<(String, f32)>,
    /// Take a Second Life asset's physics shape instead of what is drawn
    #[arg(long)]
    collision: bool,
}

fn parse_lod(text: &str) -> Result<Lod, &'static str> {
    if text.eq_ignore_ascii_case("last") {
        return Ok(Lod::Last);
    }
    text.parse().map(Lod::Number).map_err(|_| "expected a number from 0, or `last`")
}

fn parse_control(text: &str) -> Result<(String, f32), &'static str> {
    let parsed = text.rsplit_once('=').and_then(|(name, weight)| {
        Some((name.trim().to_owned(), weight.trim().parse::<f32>().ok()?))
    });
    parsed
        .filter(|(_, weight)| weight.is_finite())
        .ok_or("expected a name and a weight, such as JawDrop=0.5")
}

impl Shaping {
    pub fn options(&self) -> Options {
        let options = match self.lod {
            None => Options::default(),
            Some(Lod::Number(level)) => Options::default().with_level(level),
            Some(Lod::Last) => Options::default().with_last_level(),
        };
        self.pose.iter().fold(options.with_collision(self.collision), |options, (name, weight)| {
            options.with_pose(name, *weight)
        })
    }

    pub fn has_level(&self) -> bool {
        self.lod.is_some()
    }
}
