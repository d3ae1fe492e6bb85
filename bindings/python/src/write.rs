//! Writing a mesh from arrays.

use crate::error::{codes, raise_for, texts, wrong};
use crate::options::{NumberOrWord, Words, output_choices, policy};
use crate::view::rows;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use zeromesh::Scene;
use zeromesh::convert::Guard;
use zeromesh::scene::{Level, Mesh, Parts, linear_color};

/// Writes triangles in the format of the path's extension.
#[pyfunction]
#[pyo3(signature = (
    path, positions, faces, *, normals = None, uvs = None, colors = None, mesh_version = None,
    vertex_size = None, deny = None, allow = None,
))]
pub(crate) fn write<'py>(
    py: Python<'py>,
    path: PathBuf,
    positions: &Bound<'py, PyAny>,
    faces: &Bound<'py, PyAny>,
    normals: Option<&Bound<'py, PyAny>>,
    uvs: Option<&Bound<'py, PyAny>>,
    colors: Option<&Bound<'py, PyAny>>,
    mesh_version: Option<NumberOrWord>,
    vertex_size: Option<u32>,
    deny: Words,
    allow: Words,
) -> PyResult<Bound<'py, PyDict>> {
    let converter = output_choices(None, mesh_version, vertex_size)?.converter_for(&path);
    let converter = converter.map_err(wrong)?.with_warning_policy(policy(&deny, &allow)?);
    let positions: Vec<[f32; 3]> = rows(positions, "positions")?;
    let count = positions.len();
    let faces: Vec<[u32; 3]> = whole_numbers(faces, "faces")?;
    if let Some(index) = faces.as_flattened().iter().find(|&&index| index as usize >= count) {
        return Err(PyValueError::new_err(format!(
            "`faces`: {index} is past the {count} positions"
        )));
    }
    let mut level = Level::new(positions, faces);
    if let Some(normals) = normals {
        level.normals = one_each(rows(normals, "normals")?, count, "normals")?;
    }
    if let Some(uvs) = uvs {
        level.uv_sets.push(one_each(rows(uvs, "uvs")?, count, "uvs")?);
    }
    if let Some(colors) = colors {
        level.colors = one_each(linear_colors(colors)?, count, "colors")?;
    }
    let mut parts = Parts::default();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    parts.meshes.push(Mesh::new(name, vec![level]));
    let warnings = py
        .detach(|| converter.save(&Scene::from_parts(parts)?, &path, &Guard::default()))
        .map_err(|error| raise_for(&error, Some(&path)))?;

    let row = PyDict::new(py);
    row.set_item("output", path.as_os_str())?;
    row.set_item("warnings", texts(&warnings))?;
    row.set_item("codes", codes(&warnings))?;
    Ok(row)
}

/// Checks that there is a row for each of `count` positions.
fn one_each<T>(rows: Vec<T>, count: usize, keyword: &str) -> PyResult<Vec<T>> {
    if rows.len() == count {
        return Ok(rows);
    }
    Err(PyValueError::new_err(format!("`{keyword}`: expected {count} rows, found {}", rows.len())))
}

fn as_array<'py>(values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    values.py().import("numpy")?.call_method1("asarray", (values,))
}

fn holds_integers(array: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(matches!(array.getattr("dtype")?.getattr("kind")?.extract()?, 'i' | 'u'))
}

/// Like [`rows`], for integers. NumPy would cut a fraction off, and wrap what does not fit.
fn whole_numbers<T: TryFrom<i64> + Copy + Default, const N: usize>(
    values: &Bound<'_, PyAny>,
    keyword: &str,
) -> PyResult<Vec<[T; N]>> {
    let array = as_array(values)?;
    let wide: Vec<[i64; N]> = rows(&array, keyword)?;
    if !wide.is_empty() && !holds_integers(&array)? {
        return Err(PyValueError::new_err(format!("`{keyword}`: expected integers")));
    }
    let mut narrow = vec![[T::default(); N]; wide.len()];
    for (place, &number) in narrow.as_flattened_mut().iter_mut().zip(wide.as_flattened()) {
        let out_of_range =
            |_| PyValueError::new_err(format!("`{keyword}`: {number} is out of range"));
        *place = T::try_from(number).map_err(out_of_range)?;
    }
    Ok(narrow)
}

/// Integers are sRGB bytes, as a Roblox mesh has them, and floats are linear, as in a scene.
fn linear_colors(colors: &Bound<'_, PyAny>) -> PyResult<Vec<[f32; 4]>> {
    let array = &as_array(colors)?;
    let shape: Vec<usize> = array.getattr("shape")?.extract()?;
    let lacks_alpha = shape.get(1) == Some(&3);
    if !holds_integers(array)? {
        if lacks_alpha {
            return Ok(rows(array, "colors")?
                .into_iter()
                .map(|[r, g, b]| [r, g, b, 1.0])
                .collect());
        }
        return rows(array, "colors");
    }
    let bytes = if lacks_alpha {
        whole_numbers(array, "colors")?.into_iter().map(|[r, g, b]| [r, g, b, 255]).collect()
    } else {
        whole_numbers(array, "colors")?
    };
    Ok(bytes.into_iter().map(linear_color).collect())
}
