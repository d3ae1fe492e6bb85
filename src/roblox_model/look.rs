//! The classes and properties that say how an instance is drawn.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Part,
    Wedge,
    CornerWedge,
    Truss,
    MeshPart,
    Union,
    Negation,
    SpecialMesh,
    BlockMesh,
    CylinderMesh,
    FileMesh,
    Decal,
    Texture,
    Surface,
    Terrain,
    Workspace,
    Viewport,
    Clothing,
    /// An entry of a place's dictionary of blobs.
    Holder,
    Other,
}

impl Class {
    pub fn of(name: &[u8]) -> Self {
        match name {
            b"Part"
            | b"Seat"
            | b"VehicleSeat"
            | b"SpawnLocation"
            | b"SkateboardPlatform"
            | b"FlagStand"
            | b"Platform" => Self::Part,
            b"WedgePart" => Self::Wedge,
            b"CornerWedgePart" => Self::CornerWedge,
            b"TrussPart" => Self::Truss,
            b"MeshPart" => Self::MeshPart,
            b"UnionOperation" | b"IntersectOperation" | b"PartOperation" => Self::Union,
            b"NegateOperation" => Self::Negation,
            b"SpecialMesh" => Self::SpecialMesh,
            b"BlockMesh" => Self::BlockMesh,
            b"CylinderMesh" => Self::CylinderMesh,
            b"FileMesh" => Self::FileMesh,
            b"Decal" => Self::Decal,
            b"Texture" => Self::Texture,
            b"SurfaceAppearance" => Self::Surface,
            b"Terrain" => Self::Terrain,
            b"Workspace" => Self::Workspace,
            b"ViewportFrame" => Self::Viewport,
            b"Shirt" | b"Pants" | b"ShirtGraphic" | b"CharacterMesh" | b"WrapLayer" => {
                Self::Clothing
            }
            b"BinaryStringValue" => Self::Holder,
            _ => Self::Other,
        }
    }

    pub fn is_part(self) -> bool {
        use Class::*;
        matches!(self, Part | Wedge | CornerWedge | Truss | MeshPart | Union)
    }

    pub fn is_mesh(self) -> bool {
        matches!(self, Self::SpecialMesh | Self::BlockMesh | Self::CylinderMesh | Self::FileMesh)
    }

    pub fn is_decal(self) -> bool {
        matches!(self, Self::Decal | Self::Texture)
    }
}

/// What an address is of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Mesh,
    Color,
    Normal,
    Roughness,
    Metalness,
}

impl Role {
    pub fn of(property: &[u8]) -> Option<Self> {
        match property.strip_suffix(b"Content").unwrap_or(property) {
            b"Mesh" | b"MeshId" | b"MeshID" | b"AssetId" => Some(Self::Mesh),
            b"Texture" | b"TextureId" | b"TextureID" | b"ColorMap" => Some(Self::Color),
            b"NormalMap" => Some(Self::Normal),
            b"RoughnessMap" => Some(Self::Roughness),
            b"MetalnessMap" => Some(Self::Metalness),
            _ => None,
        }
    }
}

/// What a model is read for, which decides the properties that are decoded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Its union data, wherever that is, and the meshes that it names.
    Blobs,
    /// Every asset that it names, drawn or not.
    Addresses,
    Scene,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Field {
    Address,
    Frame,
    Size,
    InitialSize,
    Scale,
    Offset,
    Color,
    BrickColor,
    Transparency,
    Material,
    Variant,
    UsesPartColor,
    DoubleSided,
    TileSize(usize),
    TileOffset(usize),
    Voxels,
}

/// Whether a property holds the address of a mesh or a union.
fn names_an_asset(class: Class, property: &[u8]) -> bool {
    match property {
        b"AssetId" => matches!(class, Class::Union | Class::Negation),
        b"MeshId" | b"MeshID" | b"MeshContent" => true,
        b"CageMeshId" | b"CageMeshContent" | b"ReferenceMeshId" | b"ReferenceMeshContent" => true,
        _ => false,
    }
}

/// Whether a property holds the address of an asset of any kind.
fn names_any_asset(class: Class, property: &[u8]) -> bool {
    const OTHERS: &str = "Animation AnimationId Asset Audio BaseTextureId CursorIcon Graphic \
        HoverImage Image LinkedSource MoonTextureId OverlayTextureId PantsTemplate PressedImage ShirtTemplate \
        SkyboxBk SkyboxDn SkyboxFt SkyboxLf SkyboxRt SkyboxUp Sound SoundId SunTextureId \
        TextureName Video";
    let name = property.strip_suffix(b"Content").unwrap_or(property);
    names_an_asset(class, property)
        || Role::of(property).is_some()
        || OTHERS.split(' ').any(|other| other.as_bytes() == name)
}

impl Purpose {
    pub(super) fn has_look(self, class: Class) -> bool {
        let is_drawn = class.is_part()
            || class.is_mesh()
            || class.is_decal()
            || matches!(class, Class::Surface | Class::Terrain);
        class == Class::Union || self == Self::Scene && is_drawn
    }

    pub(super) fn wants_blob(self, class: Class, property: &[u8]) -> bool {
        match self {
            Self::Blobs => true,
            Self::Addresses => false,
            Self::Scene => {
                matches!(class, Class::MeshPart | Class::Union | Class::Holder)
                    && !property.starts_with(b"ChildData")
            }
        }
    }

    pub(super) fn field(self, class: Class, property: &[u8]) -> Option<Field> {
        use Field::*;
        if self == Self::Addresses {
            return names_any_asset(class, property).then_some(Address);
        }
        if self == Self::Blobs && names_an_asset(class, property) {
            return Some(Address);
        }
        let field = match property {
            _ if !self.has_look(class) => return None,
            b"SmoothGrid" | b"ClusterGrid" | b"ClusterGridV2" | b"ClusterGridV3" => Voxels,
            _ if class == Class::Terrain => return None,
            b"CFrame" => Frame,
            b"size" | b"Size" => Size,
            b"InitialSize" => InitialSize,
            b"Scale" => Scale,
            b"Offset" => Offset,
            b"Color3uint8" | b"Color3" | b"Color" | b"VertexColor" => Color,
            b"BrickColor" => BrickColor,
            b"Transparency" => Transparency,
            b"Material" => Material,
            b"shape" | b"Shape" | b"MeshType" | b"Face" | b"AlphaMode" => Variant,
            b"UsePartColor" => UsesPartColor,
            b"DoubleSided" => DoubleSided,
            b"StudsPerTileU" => TileSize(0),
            b"StudsPerTileV" => TileSize(1),
            b"OffsetStudsU" => TileOffset(0),
            b"OffsetStudsV" => TileOffset(1),
            _ => Role::of(property).map(|_| Address)?,
        };
        (self == Self::Scene || matches!(field, Size | InitialSize | UsesPartColor))
            .then_some(field)
    }
}

/// A property's value, whichever way it is stored.
pub(super) enum Datum {
    Flag(bool),
    Whole(u32),
    Number(f32),
    Vector([f32; 3]),
    Bytes([u8; 3]),
    /// The position, then the rotation row by row.
    Frame([f32; 12]),
    /// Of a string.
    Length(usize),
}

/// The properties of a part, or of something that changes one. Each class has only some.
#[derive(Clone)]
pub(crate) struct Look {
    pub frame: [f32; 12],
    pub size: [f32; 3],
    pub initial_size: Option<[f32; 3]>,
    pub scale: [f32; 3],
    pub offset: [f32; 3],
    /// sRGB.
    pub color: Option<[u8; 3]>,
    pub brick_color: u32,
    pub transparency: f32,
    pub material: u32,
    /// A part's shape, a mesh's type, a decal's face, or a surface's alpha mode.
    pub variant: Option<u32>,
    pub uses_part_color: bool,
    pub is_double_sided: bool,
    pub tile_size: [f32; 2],
    pub tile_offset: [f32; 2],
    pub has_voxels: bool,
}

impl Look {
    pub const DEFAULT: Self = Self {
        frame: [0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1.],
        size: [4.0, 1.2, 2.0],
        initial_size: None,
        scale: [1.0; 3],
        offset: [0.0; 3],
        color: None,
        brick_color: 0,
        transparency: 0.0,
        material: 0,
        variant: None,
        uses_part_color: false,
        is_double_sided: false,
        tile_size: [2.0; 2],
        tile_offset: [0.0; 2],
        has_voxels: false,
    };

    /// A value of another type is of another property with that name.
    #[inline]
    pub(super) fn set(&mut self, field: Field, datum: Datum) {
        /// An empty grid is only its header.
        const EMPTY_GRID: usize = 8;
        match (field, datum) {
            (Field::Frame, Datum::Frame(frame)) => self.frame = frame,
            (Field::Size, Datum::Vector(size)) => self.size = size,
            (Field::InitialSize, Datum::Vector(size)) => self.initial_size = Some(size),
            (Field::Scale, Datum::Vector(scale)) => self.scale = scale,
            (Field::Offset, Datum::Vector(offset)) => self.offset = offset,
            (Field::Color, Datum::Bytes(color)) => self.color = Some(color),
            (Field::Color, Datum::Vector(color)) => {
                self.color = Some(color.map(|channel| (channel * 255.0).round() as u8))
            }
            (Field::BrickColor, Datum::Whole(number)) => self.brick_color = number,
            (Field::Transparency, Datum::Number(share)) => self.transparency = share,
            (Field::Material, Datum::Whole(number)) => self.material = number,
            (Field::Variant, Datum::Whole(number)) => self.variant = Some(number),
            (Field::UsesPartColor, Datum::Flag(flag)) => self.uses_part_color = flag,
            (Field::DoubleSided, Datum::Flag(flag)) => self.is_double_sided = flag,
            (Field::TileSize(axis), Datum::Number(studs)) => self.tile_size[axis] = studs,
            (Field::TileOffset(axis), Datum::Number(studs)) => self.tile_offset[axis] = studs,
            (Field::Voxels, Datum::Length(length)) => self.has_voxels |= length > EMPTY_GRID,
            _ => {}
        }
    }
}
