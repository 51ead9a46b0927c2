use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::Path;

use deboor::glam::DVec3;
use deboor::io::{
    self, Document, Format, OutputFile, PolylineWriter, ReadOptions, Up, WriteOptions,
};
use deboor::scene::Polyline;
use deboor::spline::BSpline;
use deboor::{Curve, Scene, Style};

use crate::common::*;

const HOSTILE: &str = "=1+1 <b>&\"x\",\n0\nEOF\\";

fn document(curves: impl IntoIterator<Item = Curve>) -> Document {
    let mut scene = Scene::new();
    for curve in curves {
        let id = scene.add(curve, Style::new(solid(10, 20, 30, 255), 2.0)).unwrap();
        scene.set_name(id, HOSTILE).unwrap();
    }
    Document::new(scene)
}

#[track_caller]
fn read_back(path: &Path) -> Document {
    io::read(path, &ReadOptions::default().with_strict(true)).unwrap()
}

const VERTICES: [[f64; 3]; 5] =
    [[0.1, 0.2, 0.3], [1e-7, 5e6, -1.0], [2.0, 2.0, 2.0], [7.0, 8.0, 9.0], [9.0, 8.0, 7.0]];

/// One curve as two polylines, the first of them in two parts.
fn write_polylines(path: &Path) {
    let document = document([Curve::polyline(VERTICES).unwrap()]);
    let (points, parameters) = (VERTICES.map(DVec3::from), [0.0, 1.0, 2.0, 3.0, 4.0]);
    let mut writer = PolylineWriter::create(path, &document).unwrap();
    for (range, continues) in [(0..2, false), (2..3, true), (3..5, false)] {
        let mut polyline = Polyline::new(0, &points[range.clone()]);
        (polyline.parameters, polyline.continues) = (Some(&parameters[range]), continues);
        writer.write(polyline).unwrap();
    }
    assert!(!path.exists());
    writer.finish().unwrap();
}

#[test]
fn polylines_come_back_exactly_and_names_stay_text() {
    let folder = folder("polylines");
    for (extension, name) in [
        ("JSON", ""),
        ("csv", "=1+1 <b>&\"x\", 0 EOF\\"),
        ("obj", "=1+1 <b>&\"x\", 0 EOF_"),
        ("dxf", "_1+1 _b_&_x__ 0 EOF_"),
    ] {
        let path = folder.join("out").with_extension(extension);
        write_polylines(&path);
        let document = read_back(&path);
        assert_eq!(points(&document), [&VERTICES[..3], &VERTICES[3..]], "{extension}");
        assert_eq!(names(&document), [name; 2]);
    }
    assert_says(
        fs::read_to_string(folder.join("out.csv")).unwrap(),
        &["\n1,0,\"'=1+1", ",9,8,7,4\n"],
    );
}

// Reading and writing can move to another thread.
const _: fn() = || {
    fn shared<T: Send + Sync + std::fmt::Debug>() {}
    shared::<(Document, io::Error, ReadOptions, WriteOptions, OutputFile, PolylineWriter)>();
};

#[test]
fn ply_has_vertices_and_edges() {
    let path = folder("ply").join("out.ply");
    write_polylines(&path);
    let bytes = fs::read(path).unwrap();
    let (header, body) = bytes.split_at(bytes.len() - 5 * 24 - 3 * 8);
    assert_says(str::from_utf8(header).unwrap(), &["element vertex 5\n", "element edge 3\n"]);
    assert!(header.ends_with(b"end_header\n"));
    let vertices = VERTICES.as_flattened().iter().flat_map(|x| x.to_le_bytes());
    assert!(
        vertices
            .chain([0, 1, 1, 2, 3, 4].into_iter().flat_map(i32::to_le_bytes))
            .eq(body.iter().copied())
    );
}

#[test]
fn meshes_follow_the_polylines() {
    let (folder, document) = (folder("meshes"), read(SCENE, Format::Json));
    let mesh = document.surfaces[0].surface.mesh_with_segments(1).unwrap();
    let write = |name: &str| {
        let mut writer = PolylineWriter::create(folder.join(name), &document)?;
        writer.write(Polyline::new(0, &[DVec3::ZERO, DVec3::ONE]))?;
        writer.write_mesh(0, &mesh)?;
        writer.finish().map(|()| fs::read(folder.join(name)).unwrap())
    };
    let [a, b, c] = mesh.triangles[1];
    let obj = String::from_utf8(write("out.obj").unwrap()).unwrap();
    let face = format!("f {}//{} {}//{} {}//{}\n", a + 3, a + 1, b + 3, b + 1, c + 3, c + 1);
    assert_says(&obj, &["l 1 2\no arch\n", &face]);
    assert_eq!(obj.matches("\nvn ").count(), 4);
    let ply = write("out.ply").unwrap();
    assert_says(
        String::from_utf8_lossy(&ply),
        &["element vertex 6\n", "float nx", "element face 2\n", "element edge 1\n"],
    );
    assert!(ply.ends_with(
        &[&[3], [a + 2, b + 2, c + 2, 0, 1].map(u32::to_le_bytes).as_flattened()].concat()
    ));
    assert_says(write("out.csv").unwrap_err(), &[".obj", ".ply"]);
}

/// The unfinished files in `folder`. On Linux they have no name, so only their handles show them.
fn drafts_in(folder: &Path) -> usize {
    if !cfg!(target_os = "linux") {
        return fs::read_dir(folder).unwrap().count();
    }
    let folder = folder.canonicalize().unwrap();
    let handles = fs::read_dir("/proc/self/fd").unwrap().flatten();
    let paths = handles.filter_map(|handle| fs::read_link(handle.path()).ok());
    paths.filter(|path| path.starts_with(&folder)).collect::<HashSet<_>>().len()
}

#[test]
fn the_parameters_of_a_long_polyline_wait_on_disk() {
    let folder = folder("long");
    let mut writer = PolylineWriter::create_json(folder.join("out.json"), Up::Y).unwrap();
    let parameters: Vec<_> = (0..300_000).map(|i| f64::from(i) / 7.0).collect();
    for part in parameters.chunks(1000) {
        let mut polyline = Polyline::new(0, &[DVec3::ONE; 1000]);
        (polyline.parameters, polyline.continues) = (Some(part), part[0] > 0.0);
        writer.write(polyline).unwrap();
    }
    assert_eq!(drafts_in(&folder), 2);
    writer.finish().unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(
        curves(&read_back(&folder.join("out.json")))[0].net().knots[1..=300_000],
        parameters
    );
}

#[test]
fn dxf_and_obj_hold_every_curve_exactly() {
    let scene = read(SCENE, Format::Json);
    let jump = BSpline::new(1, &VERTICES[..4]).with_knots([0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    let source = document(curves(&scene).into_iter().cloned().chain([Curve::new(jump).unwrap()]));
    for extension in ["dxf", "obj"] {
        let path = folder("exact").join("out").with_extension(extension);
        assert!(io::write(&path, &source, &WriteOptions::default()).unwrap().is_empty());
        let found = read_back(&path);
        for (found, expected) in curves(&found).into_iter().zip(curves(&scene)) {
            assert!(samples(found).eq(samples(expected)), "{extension}");
        }
        assert_eq!(points(&found)[6..], [&VERTICES[..2], &VERTICES[2..4]]);
    }
}

#[cfg(feature = "svg")]
#[test]
fn svg_is_exact_up_to_cubics_and_within_the_tolerance_beyond() {
    let path = folder("svg").join("out.svg");
    let cubic =
        Curve::bspline(3, [[0.0, 0.0], [1.0, 5.0], [4.0, 6.0], [5.0, -3.0], [9.0, 1.0]]).unwrap();
    let options = WriteOptions::default().with_tolerance(0.01);
    let warnings = io::write(
        &path,
        &document([cubic.clone(), Curve::circle([0.0, 0.0], 2.0).unwrap()]),
        &options,
    );
    assert_says(&warnings.unwrap()[0], &["1 of the curves"]);
    assert_says(fs::read_to_string(&path).unwrap(), &["&lt;b&gt;&amp;"]);

    let found = read_back(&path);
    let [path, circle] = curves(&found)[..] else { panic!() };
    let back = |point: DVec3| (point - at(path, 0.0)) * DVec3::new(1.0, -1.0, 1.0);
    assert!(samples(path).zip(samples(&cubic)).all(|(a, b)| back(a).distance(b) < 1e-5));
    assert!(
        circle.is_closed() && samples(circle).all(|p| (1.99..2.0001).contains(&back(p).length()))
    );
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let folder = folder("atomic");
    let path = folder.join("out.json");
    fs::write(&path, "kept").unwrap();
    let mut writer = PolylineWriter::create_json(&path, Up::Y).unwrap();
    assert_says(
        writer.write(Polyline::new(3, &[DVec3::NAN])).unwrap_err(),
        &["out.json", "curve 3"],
    );
    drop(writer);
    assert_says(
        io::write(folder.join("out.png"), &Document::default(), &WriteOptions::default())
            .unwrap_err(),
        &[".dxf"],
    );
    assert_says(OutputFile::create(folder.join("missing/out.json")).unwrap_err(), &["missing"]);
    assert!(OutputFile::create(&folder).is_err());
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), fs::read_dir(&folder).unwrap().count()),
        ("kept", 1)
    );
    assert!(
        io::read(&path, &ReadOptions::default()).is_err_and(|error| error.path() == Some(&path))
    );
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder("links");
    let (target, link) = (folder.join("target"), folder.join("link"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    let mut file = OutputFile::create(&link).unwrap();
    file.write_all(b"new").unwrap();
    file.commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        (fs::read(&target).unwrap(), target.metadata().unwrap().permissions().mode() & 0o777),
        (b"new".into(), 0o640)
    );
}
