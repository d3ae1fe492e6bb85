//! The text of `zeromesh info`.

use crate::messages::{STDOUT_IS_TERMINAL, counted, describe_warning};
use std::fmt::Display;
use std::io::{Result, Write};
use zeromesh::dump::{Entry, Model, Record};
use zeromesh::roblox_csg::Collision;
use zeromesh::second_life::{Block, BlockBuffer};
use zeromesh::{Asset, Report, Scene, Warning, freelancer, printable, roblox, second_life, stf};

fn triangles(count: usize) -> String {
    counted(count as u64, "triangle", "triangles")
}

/// Rows of a label and a value. Everything is escaped here, since most of it comes from the file.
struct Table<'o>(&'o mut dyn Write);

impl Table<'_> {
    fn row(&mut self, label: &str, value: impl Display) -> Result<()> {
        writeln!(self.0, "{label:<13} {}", printable(&value.to_string()))
    }

    /// One row for each item, with the label on the first.
    fn rows(&mut self, label: &str, items: impl IntoIterator<Item: Display>) -> Result<()> {
        for (index, item) in items.into_iter().enumerate() {
            self.row(if index == 0 { label } else { "" }, item)?;
        }
        Ok(())
    }

    /// The items with commas between them, wrapped into rows.
    fn list(&mut self, label: &str, items: impl IntoIterator<Item: Display>) -> Result<()> {
        /// With its label, a row then fits in 100 columns.
        const WIDTH: usize = 84;
        let mut lines: Vec<String> = Vec::new();
        for item in items {
            let item = item.to_string();
            if let Some(line) = lines.last_mut() {
                line.push(',');
                if line.len() + item.len() < WIDTH {
                    line.extend([" ", &item]);
                    continue;
                }
            }
            lines.push(item);
        }
        self.rows(label, lines)
    }

    /// Names indented under their parents, which form no cycle.
    fn tree(
        &mut self,
        label: &str,
        items: impl Iterator<Item = (impl Display, Option<usize>)>,
    ) -> Result<()> {
        /// A chain of thousands of bones must not make lines of thousands of spaces.
        const DEEPEST_INDENT: usize = 32;
        let items: Vec<_> = items.collect();
        let mut children = vec![Vec::new(); items.len()];
        // This is a stack of items and their depths, so it is filled last item first.
        let mut pending = Vec::new();
        for (index, (_, parent)) in items.iter().enumerate().rev() {
            match parent {
                Some(parent) => children[*parent].push(index),
                None => pending.push((index, 0)),
            }
        }
        let mut lines = Vec::new();
        while let Some((index, depth)) = pending.pop() {
            lines.push(format!("{}{}", "  ".repeat(depth.min(DEEPEST_INDENT)), items[index].0));
            for &child in &children[index] {
                pending.push((child, depth + 1));
            }
        }
        self.rows(label, lines)
    }
}

/// What a file was read as.
pub enum Content<'a> {
    Asset(Box<Asset<'a>>),
    Imported(Box<Scene>),
}

pub fn everything(
    out: &mut dyn Write,
    entry: &Entry<'_>,
    content: &Content<'_>,
    report: &Report,
) -> Result<()> {
    let table = &mut Table(out);
    table.row("file", entry.path())?;
    table.row("format", format_args!("{} {}", report.format, report.version))?;
    let unwrapped = entry.bytes().map_or(0, |bytes| bytes.len() as u64);
    if unwrapped == entry.size() {
        table.row("size", format_args!("{unwrapped} bytes"))?;
    } else {
        table.row("size", format_args!("{} bytes, {unwrapped} unwrapped", entry.size()))?;
    }
    for (index, mesh) in report.meshes.iter().enumerate() {
        if mesh.name.is_some() || report.meshes.len() > 1 {
            table.row("\nmesh         ", mesh.name.clone().unwrap_or_else(|| index.to_string()))?;
        }
        table.row("vertices", mesh.vertices)?;
        table.row("levels", mesh.triangles.len())?;
        table.list("triangles", &mesh.triangles)?;
        match mesh.bounds {
            Some(bounds) => {
                table.row("bounds", format_args!("{:?} to {:?}", bounds.min(), bounds.max()))?
            }
            None => table.row("bounds", "none")?,
        }
        table.row("bones", mesh.bones)?;
        let Content::Asset(asset) = content else { continue };
        match &**asset {
            Asset::Roblox(mesh) => of_roblox(table, mesh)?,
            Asset::SecondLife(mesh) => of_second_life(table, mesh)?,
            Asset::SecondLifeContainer(container) => {
                of_second_life(table, &container.meshes()[index])?
            }
            Asset::Stf(document) => of_stf_mesh(table, document, &document.meshes()[index])?,
            Asset::Freelancer(mesh) => of_freelancer(table, mesh)?,
            Asset::RobloxCollision(collision) => of_collision(table, collision)?,
            _ => {}
        }
    }
    if let Content::Imported(scene) = content {
        of_scene(table, scene)?;
    }
    if let Content::Asset(asset) = content
        && let Asset::Stf(document) = &**asset
    {
        of_stf(table, document)?;
    }
    let describe = |warning| describe_warning(warning, *STDOUT_IS_TERMINAL);
    table.rows("warnings", report.warnings.iter().map(describe))
}

/// Describes a Roblox model. `records` are those of its members, and `warnings` concern the file.
pub fn model(
    out: &mut dyn Write,
    model: &Model,
    records: &[Record],
    warnings: &[Warning],
) -> Result<()> {
    let table = &mut Table(out);
    table.row("file", model.path())?;
    table.row("format", "Roblox model or place")?;
    let describe = |warning| describe_warning(warning, *STDOUT_IS_TERMINAL);
    let mut warning_rows: Vec<String> = warnings.iter().map(describe).collect();
    let mut mesh_rows = Vec::new();
    for record in records {
        let Ok(Report { format, version, meshes, warnings, .. }) = &record.outcome else {
            continue;
        };
        // A member's path is that of the model, a `!`, and its name.
        let Some(name) = record.path.get(model.path().len() + 1..) else { continue };
        mesh_rows
            .push(format!("{name}: {format} {version}, {}", triangles(meshes[0].triangles[0])));
        for warning in warnings {
            warning_rows.push(format!("{name}: {}", describe(warning)));
        }
    }
    if mesh_rows.is_empty() {
        table.row("holds", "no meshes")?;
    }
    table.rows("holds", mesh_rows)?;
    if !model.references().is_empty() {
        table.row("refers to", "these assets, which are not in the file:")?;
    }
    for reference in model.references() {
        let kind = if reference.is_union { "union" } else { "mesh" };
        let id = reference.id.map_or_else(|| reference.address.clone(), |id| id.to_string());
        table
            .row("", format_args!("{kind} {id}  {}.{}", reference.instance, reference.property))?;
    }
    table.rows("warnings", warning_rows)
}

fn of_scene(table: &mut Table<'_>, scene: &Scene) -> Result<()> {
    let is_named = |name: &&String| !name.is_empty();
    table.list("meshes", scene.meshes().iter().map(|mesh| &mesh.name).filter(is_named))?;
    table.list(
        "materials",
        scene.materials().iter().map(|material| &material.name).filter(is_named),
    )?;
    for skin in scene.skins() {
        let names = skin.joints.iter().map(|&joint| &scene.nodes()[joint].name);
        table.tree("skeleton", names.zip(skin.parents.iter().copied()))?;
    }
    table.list("controls", scene.poses().iter().map(|pose| &pose.name))?;
    let targets = scene.meshes().iter().flat_map(|mesh| &mesh.levels[0].morph_targets);
    table.list("morph targets", targets.map(|target| &target.name).filter(is_named))
}

fn of_collision(table: &mut Table<'_>, collision: &Collision<'_>) -> Result<()> {
    table.row(
        "hulls",
        format_args!("{}, a collision shape and not what is drawn", collision.hulls().len()),
    )?;
    table.rows("method", collision.method())?;
    let Some(mass) = collision.mass() else { return Ok(()) };
    table.row("volume", mass.volume)?;
    table.row("mass centre", format_args!("{:?}", mass.center))?;
    table.row("inertia", format_args!("{:?}", mass.inertia))
}

fn of_roblox(table: &mut Table<'_>, mesh: &roblox::Mesh<'_>) -> Result<()> {
    if let Some(skin) = mesh.skin() {
        let bones = skin.bones().iter().enumerate();
        table.tree(
            "bone tree",
            bones.map(|(index, bone)| (skin.bone_name(index).unwrap_or_default(), bone.parent())),
        )?;
        table.row("subsets", skin.subsets().len())?;
    }
    let vertices = mesh.vertices();
    let has_tangents = vertices.iter().any(|vertex| vertex.tangent().is_some());
    let mut attributes = vec!["positions", "normals", "UVs"];
    if has_tangents {
        attributes.push("tangents");
    }
    if matches!(vertices, roblox::Vertices::Colored(_)) {
        attributes.push("colours");
    }
    table.list("attributes", attributes)?;
    if mesh.version() >= roblox::Version::V4_00 {
        table.row("LOD type", mesh.lod_type())?;
    }
    if let Some(facs) = mesh.facs() {
        let (pairs, triples) =
            (facs.two_pose_correctives().len(), facs.three_pose_correctives().len());
        let (controls, bones) = (facs.control_count(), facs.bone_count());
        let controls = counted(controls as u64, "control", "controls");
        let bones = counted(bones as u64, "bone", "bones");
        let correctives = format!("correctives: {pairs} of two poses, {triples} of three");
        table.row("FACS", format_args!("{controls} on {bones}; {correctives}"))?;
        table.list("controls", facs.control_names())?;
    }
    let chunks = mesh.chunks().map(|chunk| {
        let remark = if chunk.is_known() { "" } else { " (unknown)" };
        format!(
            "{} version {}: {} bytes at {}{remark}",
            chunk.name(),
            chunk.version(),
            chunk.data().len(),
            chunk.offset()
        )
    });
    table.rows("chunks", chunks)
}

/// A block that cannot be read is left out here, because the warnings tell of it.
fn of_second_life(table: &mut Table<'_>, mesh: &second_life::Mesh<'_>) -> Result<()> {
    let buffer = &mut BlockBuffer::new();
    if let Ok(Some(skin)) = mesh.skin(buffer) {
        table.list("joints", skin.joint_names())?;
    }
    if let Ok(level) = mesh.level(0, buffer) {
        table.list(
            "submeshes",
            level.submeshes().iter().map(|submesh| triangles(submesh.triangles().len())),
        )?;
    }
    table.list("materials", mesh.material_names())?;
    if let Ok(Some(physics)) = mesh.physics_mesh(buffer) {
        table.row("physics mesh", triangles(physics.triangle_count()))?;
    }
    if let Ok(Some(hulls)) = mesh.hulls(buffer) {
        let parts = hulls.parts().len();
        let points = counted(hulls.bounding().len() as u64, "point", "points");
        table.row("hulls", format_args!("{parts}, and a bounding one of {points}"))?;
    }
    if let Some(id) = mesh.creator() {
        let hex = format!("{:032x}", u128::from_be_bytes(id));
        let uuid = [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-");
        table.row("creator", uuid)?;
    }
    table.rows("uploaded", mesh.date().map(|date| format!("{date} (Unix time)")))?;
    table.list(
        "cost data",
        mesh.physics_cost_data().unwrap_or_default().iter().map(|(key, _)| key.to_str()),
    )?;
    let mut blocks = Vec::new();
    for &block in Block::ALL.iter() {
        if let Ok(Some(bytes)) = mesh.compressed(block) {
            let size = counted(bytes.len() as u64, "byte", "bytes");
            blocks.push(format!("{}: {size}", block.as_str()));
        }
    }
    table.rows("blocks", blocks)
}

fn of_stf_mesh(
    table: &mut Table<'_>,
    document: &stf::Document<'_>,
    mesh: &stf::Mesh<'_>,
) -> Result<()> {
    let topology = [
        counted(mesh.splits.len() as u64, "split", "splits"),
        counted(mesh.corner_count() as u64, "corner", "corners"),
        counted(mesh.faces.len() as u64, "face", "faces"),
        counted(mesh.lines.len() as u64 / 2, "line", "lines"),
    ];
    table.row("topology", topology.join(", "))?;
    // Any number of slots can name one material, so its name is cut.
    let slots = mesh.material_slots.iter().map(|slot| {
        format!("{:.80}", slot.map_or("(none)", |material| &document.materials()[material].name))
    });
    table.list("materials", slots)?;
    table.list("UV sets", mesh.uv_sets.iter().map(|set| &set.name))?;
    table.list(
        "colours",
        mesh.colors.iter().map(|layer| format!("by {:?}", layer.domain).to_lowercase()),
    )?;
    table.list("blendshapes", mesh.blendshapes.iter().map(|shape| &shape.name))?;
    table.list("vertex groups", mesh.vertex_groups.iter().map(|group| &group.name))
}

fn of_stf(table: &mut Table<'_>, document: &stf::Document<'_>) -> Result<()> {
    let info = document.info();
    table.row("\ngenerator    ", format_args!("{} {}", info.generator, info.generator_version))?;
    table
        .rows("properties", info.properties.iter().map(|(key, value)| format!("{key}: {value}")))?;
    table.tree("nodes", document.nodes().iter().map(|node| (&node.name, node.parent)))?;
    for armature in document.armatures() {
        table.row("armature", &armature.name)?;
        table.tree("bone tree", armature.bones.iter().map(|bone| (&bone.name, bone.parent)))?;
    }
    Ok(())
}

fn of_freelancer(table: &mut Table<'_>, mesh: &freelancer::Mesh<'_>) -> Result<()> {
    let bones = mesh.bones().iter().map(|bone| {
        (format!("{}{}", bone.name, if bone.detached { " (detached)" } else { "" }), bone.parent)
    });
    table.tree("bone tree", bones)?;
    table.list(
        "hardpoints",
        mesh.bones().iter().flat_map(|bone| &bone.hardpoints).map(|point| point.name),
    )?;
    table.list(
        "fractions",
        mesh.fractions().iter().map(|fraction| format!("{:.2}", fraction.get())),
    )?;
    table.list("materials", mesh.materials().iter().map(|material| material.name))?;
    table.list("textures", mesh.textures().iter().map(|texture| texture.name))?;
    table.list(
        "eye bones",
        mesh.levels()[0].uv_bones.iter().map(|eye| mesh.bones()[eye.bone].name),
    )?;
    table.rows("skeleton", mesh.skeleton_name())?;
    table.rows("exporter", mesh.exporter_version())
}
