use std::fs;
use std::path::{Path, PathBuf};

use deboor::glam::{DVec2, DVec3};
use deboor::io::{self, ReadOptions, Up};
use deboor::spline::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
use deboor::{Curve, CurveId};

use super::navigation::Navigation;
use super::{Button, Dialog, Edit, NoticeKind, Viewer, segments};

const SCENE: &str = r#"{"version": 1, "curves": [
    {"type": "tensioned", "points": [[0, 0], [1, 2], [2, 3], [3, 2], [4, 0]]}]}"#;
const POLYLINES: &str =
    r#"{"version": 1, "polylines" : [{"curve": 0, "points": [[0, 0, 0], [4, 1, 0]]}]}"#;
const MOVE: Edit = Edit::Point { index: 1, position: DVec3::new(7.0, 8.0, 0.0) };

struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        let path = std::env::temp_dir().join(format!("deboor-view-{:x}", fastrand::u64(..)));
        fs::create_dir(&path).unwrap();
        Self(path)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.0.join(name), content).unwrap();
        self.0.join(name)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

fn finish_loading(viewer: &mut Viewer) {
    while viewer.loading.is_some() {
        std::thread::yield_now();
        viewer.poll_loading();
    }
}

/// A viewer of these files, with the first curve selected.
fn opened(paths: &[&Path]) -> Viewer {
    let mut viewer = Viewer::new(ReadOptions::default());
    viewer.navigation.resize([800, 600], 1.0);
    viewer.open(paths.iter().map(PathBuf::from).collect());
    finish_loading(&mut viewer);
    if let Some(id) = ids(&viewer).first() {
        viewer.select(*id, 0.0);
    }
    viewer
}

fn edited(path: &Path) -> Viewer {
    let mut viewer = opened(&[path]);
    viewer.edit(MOVE);
    assert!(viewer.drawing.is_modified());
    viewer
}

fn ids(viewer: &Viewer) -> Vec<CurveId> {
    viewer.drawing.scene().iter().map(|item| item.id).collect()
}

fn selected(viewer: &Viewer) -> Curve {
    viewer.selected().unwrap().1.clone()
}

fn has_the_move(path: &Path) -> bool {
    let document = io::read(path, &ReadOptions::default()).unwrap();
    document.scene.iter().next().unwrap().curve.points()[1] == DVec3::new(7.0, 8.0, 0.0)
}

fn save_as(viewer: &mut Viewer, target: &Path) {
    viewer.ask_where_to_save();
    let Some(Dialog::SaveAs { path, .. }) = &mut viewer.dialog else { panic!("no question") };
    *path = target.display().to_string();
    viewer.confirm();
}

fn says(viewer: &Viewer, kind: NoticeKind, words: &str) -> bool {
    viewer.notices.iter().any(|notice| notice.kind == kind && notice.text.contains(words))
}

fn navigation(low: [f64; 3], high: [f64; 3], up: Up) -> Navigation {
    let mut navigation = Navigation::default();
    navigation.show(Some([low.into(), high.into()]), up);
    navigation.resize([800, 600], 1.0);
    navigation
}

#[test]
fn flat_data_is_seen_face_on_and_other_data_in_3d() {
    let cases = [
        ([2.0, 1.0, 0.0], Up::Y, DVec3::X, DVec3::Y),
        ([2.0, 1.0, 0.0], Up::Z, DVec3::X, DVec3::Y),
        ([2.0, 1.0, 0.0], Up::NegativeY, DVec3::X, DVec3::NEG_Y),
        ([2.0, 0.0, 1.0], Up::Z, DVec3::X, DVec3::Z),
        ([2.0, 0.0, 1.0], Up::Y, DVec3::X, DVec3::NEG_Z),
        ([0.0, 2.0, 1.0], Up::Z, DVec3::Y, DVec3::Z),
        ([0.0, 0.0, 0.0], Up::Y, DVec3::X, DVec3::Y),
    ];
    for (high, up, right, top) in cases {
        let navigation = navigation([0.0; 3], high, up);
        let pixel = |point: DVec3| navigation.view().project(point).unwrap();
        let direction = |axis| (pixel(axis) - pixel(DVec3::ZERO)).normalize().round();
        assert!(!navigation.is_3d());
        assert_eq!([direction(right), direction(top)], [DVec2::X, DVec2::NEG_Y], "{high:?} {up}");
    }
    assert!(navigation([0.0; 3], [2.0, 1.0, 0.5], Up::Y).is_3d());
}

#[test]
fn fitted_data_fills_a_window_of_any_shape() {
    for (depth, size) in
        [(0.0, [900, 100]), (0.0, [100, 900]), (5.0, [900, 100]), (5.0, [100, 900])]
    {
        let mut navigation = navigation([1.0, 1.0, 0.0], [4.0, 2.0, depth], Up::Z);
        navigation.resize(size, 1.0);
        let corners =
            (0..8).map(|i| [[1.0, 4.0][i % 2], [1.0, 2.0][i / 2 % 2], [0.0, depth][i / 4]]);
        let pixels = corners.map(|corner| navigation.view().project(corner).unwrap());
        let reaches = pixels.map(|pixel| (pixel / navigation.middle() - 1.0).abs().max_element());
        assert!((0.85..0.95).contains(&reaches.fold(0.0, f64::max)));
    }
}

#[test]
fn what_is_under_the_pointer_stays_there() {
    for depth in [0.0, 3.0] {
        let mut navigation = navigation([1e5, 0.0, 0.0], [1e5 + 4.0, 2.0, depth], Up::Y);
        navigation.orbit(DVec2::new(40.0, 900.0));
        let (from, to) = (DVec2::new(700.0, 50.0), DVec2::new(100.0, 300.0));
        let point = navigation.view().unproject(from, [1e5 + 2.0, 1.0, depth / 2.0]).unwrap();
        navigation.zoom(from, 1000.0);
        assert!(navigation.view().project(point).unwrap().distance(from) < 1e-3);
        navigation.pan(from, to);
        assert!(navigation.view().project(point).unwrap().distance(to) < 1e-3);
        for factor in [f64::INFINITY, 0.0] {
            navigation.zoom(to, factor);
            assert!(navigation.view().unproject(from, point).is_some_and(DVec3::is_finite));
        }
    }
}

#[test]
fn a_drag_is_one_step_and_keeps_a_plane_curve_plane() {
    let folder = Folder::new();
    let mut viewer = opened(&[&folder.file("a.json", SCENE)]);
    let before = selected(&viewer);
    let pixel = |point: [f64; 2]| viewer.view().project(point).unwrap() + 2.0;
    let (from, via, to) = (pixel([1.0, 2.0]), pixel([2.0, 2.0]), pixel([1.5, 0.5]));
    viewer.press(from, Button::Primary);
    viewer.move_pointer(via);
    viewer.move_pointer(to);
    viewer.release(false);
    let after = selected(&viewer);
    assert!(after.is_planar() && after.points()[1].distance(DVec3::new(1.5, 0.5, 0.0)) < 1e-12);
    assert_eq!(viewer.title(), "*a.json - deboor");
    viewer.undo();
    assert_eq!((selected(&viewer), viewer.title()), (before, "a.json - deboor".into()));
    assert!(!viewer.drawing.can_undo());
    viewer.redo();
    assert_eq!(selected(&viewer), after);
}

#[test]
fn a_shaky_click_neither_edits_nor_pans() {
    let mut viewer = opened(&[&Folder::new().file("a.json", SCENE)]);
    let view = viewer.view();
    for (pixel, is_click) in [(view.project([1.0, 2.0]).unwrap(), false), (DVec2::ONE, true)] {
        viewer.press(pixel, Button::Primary);
        viewer.move_pointer(pixel + 1.0);
        viewer.release(false);
        assert_eq!(viewer.click.is_some(), is_click);
    }
    assert!(viewer.view() == view && !viewer.drawing.is_modified());
}

#[test]
fn undoing_past_a_save_leaves_unsaved_edits() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    viewer.save();
    viewer.undo();
    assert!(viewer.drawing.is_modified());
    viewer.edit(Edit::Tension { joint: 0, mu: 2.0, nu: 1.0 });
    assert!(viewer.drawing.is_modified() && !viewer.drawing.can_redo());
}

#[test]
fn an_invalid_edit_is_refused_with_its_reason() {
    let mut viewer = opened(&[&Folder::new().file("a.json", SCENE)]);
    let before = selected(&viewer);
    let cases = [
        (Edit::Tension { joint: 0, mu: 1.0, nu: -5.0 }, "above -4"),
        (Edit::Interval { segment: 0, length: 0.0 }, "positive"),
        (Edit::Interval { segment: 1, length: 1e-30 }, "breaks"),
        (Edit::Point { index: 0, position: DVec3::splat(1e40) }, "limit"),
    ];
    for (edit, reason) in cases {
        viewer.edit(edit);
        assert!(says(&viewer, NoticeKind::Refused, reason), "{:?}", viewer.notices);
        assert!(selected(&viewer) == before && !viewer.drawing.can_undo());
    }
    viewer.edit(MOVE);
    assert_eq!(viewer.notices, []);
}

#[test]
fn an_interval_changes_alone_in_every_type() {
    let points = [[0.0, 0.0], [1.0, 2.0], [2.0, 3.0], [3.0, 2.0], [4.0, 0.0], [2.0, -1.0]];
    let label = |interval, degree| Some(Label::new(interval, degree));
    let definitions: [Definition; 7] = [
        BSpline::new(2, points).with_knots([0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 6.0, 7.0, 8.0]).into(),
        BSpline::new(3, points).with_intervals([0.0, 1.0, 0.0, 2.0, 3.0, 1.0]).into(),
        Md::new(points)
            .with_closed(true)
            .with_vertices([label(1.0, 2), None, label(2.0, 2), None, label(3.0, 2), None])
            .with_edges([label(4.0, 3), None, label(0.0, 3), label(5.0, 3), None, None])
            .into(),
        MultiDegree::new(points, [1, 3, 3], [1, 1]).into(),
        Tensioned::new(points).with_ends(Ends::Floating).into(),
        Tensioned::new(points).with_ends(Ends::Closed).into(),
        Interpolated::new(points).with_breaks([0.0, 1.0, 3.0, 4.0, 6.0, 7.0]).into(),
    ];
    let intervals =
        |curve: &Curve| -> Vec<_> { curve.net().spans().map(|s| s.end - s.start).collect() };
    for definition in definitions {
        let curve = Curve::new(definition).unwrap();
        assert_eq!(segments::degrees(&curve).len(), curve.span_count());
        for segment in 0..curve.span_count() {
            let mut expected = intervals(&curve);
            expected[segment] = 0.25;
            let edited = segments::with_interval(&curve, segment, 0.25).unwrap();
            assert_eq!((intervals(&edited), edited.points()), (expected, curve.points()));
        }
    }
}

#[test]
fn the_seam_is_the_joint_near_both_ends() {
    let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let curve = Curve::new(Tensioned::new(points).with_ends(Ends::Closed)).unwrap();
    assert_eq!([0.2, 0.8, 2.4, 3.9].map(|at| segments::joint_near(&curve, at)), [3, 0, 1, 3]);
    assert_eq!([0.0, 1.0, 2.4, 4.0].map(|at| segments::segment_at(&curve, at)), [0, 1, 2, 3]);
}

#[test]
fn every_curve_of_the_sample_has_overlays() {
    let mut viewer = opened(&[]);
    viewer.overlays.net = true;
    for id in ids(&viewer) {
        viewer.select(id, 1.5);
        let (scene, (selection, curve)) =
            (viewer.overlay_scene().unwrap(), viewer.selected().unwrap());
        let segment = &scene.iter().nth(1).unwrap().curve;
        let span = segments::span(curve, selection.segment).unwrap();
        let middle = span.start.midpoint(span.end);
        assert_eq!((scene.len(), segment.domain()), (4, [span.start, span.end]));
        assert!(segment.point(middle).unwrap().distance(curve.point(middle).unwrap()) < 1e-12);
    }
}

#[test]
fn surfaces_are_shown_as_isolines_and_saved_as_surfaces() {
    let surface = r#", "surfaces": [{"points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]],
        "u": {"type": "bspline", "degree": 1}, "v": {"type": "bspline", "degree": 1},
        "isolines": [3, 4]}]}"#;
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE.strip_suffix('}').unwrap().to_owned() + surface);
    let before = io::read(&path, &ReadOptions::default()).unwrap();
    let mut viewer = edited(&path);
    assert_eq!(viewer.drawing.curves, 8);
    viewer.select(ids(&viewer)[1], 0.0);
    viewer.edit(MOVE);
    assert!(says(&viewer, NoticeKind::Refused, "isoline"));
    viewer.save();
    let after = io::read(&path, &ReadOptions::default()).unwrap();
    assert_eq!((after.scene.len(), after.surfaces), (1, before.surfaces));
    assert!(has_the_move(&path));
}

#[test]
fn another_format_is_saved_beside_its_file() {
    let folder = Folder::new();
    for (name, content, beside) in
        [("a.csv", "0,0\n1,1\n", "a.json"), ("b.json", POLYLINES, "b-2.json")]
    {
        let path = folder.file(name, content);
        let mut viewer = edited(&path);
        viewer.save();
        assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { .. })));
        viewer.confirm();
        assert_eq!(viewer.title(), format!("{beside} - deboor"));
        assert!(has_the_move(&folder.0.join(beside)));
        assert_eq!(fs::read_to_string(path).unwrap(), content);
    }
}

#[test]
fn no_file_of_another_format_is_replaced() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    let utf16 = format!("\u{feff}{POLYLINES}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let others: [(_, Vec<u8>); 5] = [
        ("b.svg", "<svg/>".into()),
        ("svg.json", "<svg/>".into()),
        ("package.json", r#"{"version": 1, "name": "x"}"#.into()),
        ("lines.json", POLYLINES.into()),
        ("wide.json", utf16),
    ];
    for (name, content) in others {
        let path = folder.file(name, &content);
        save_as(&mut viewer, &path);
        assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { error: Some(_), .. })), "{name}");
        assert_eq!(fs::read(path).unwrap(), content);
    }
    assert!(viewer.drawing.is_modified());
}

#[test]
fn another_scene_or_a_changed_one_is_replaced_only_after_a_question() {
    let folder = Folder::new();
    for name in ["own.json", "other.JSON"] {
        let mut viewer = edited(&folder.file("own.json", SCENE));
        let path = folder.file(name, format!("{SCENE}\n"));
        save_as(&mut viewer, &path);
        assert!(matches!(viewer.dialog, Some(Dialog::Replace { .. })) && !has_the_move(&path));
        viewer.confirm();
        assert!(viewer.dialog.is_none() && has_the_move(&path));
    }
}

#[test]
fn quitting_waits_for_the_save_to_succeed() {
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE);
    let mut viewer = edited(&path);
    viewer.quit();
    assert!(matches!(viewer.dialog, Some(Dialog::Unsaved { .. })) && !viewer.has_quit);
    fs::remove_dir_all(&folder.0).unwrap();
    viewer.confirm();
    assert!(
        matches!(viewer.dialog, Some(Dialog::SaveAs { error: Some(_), .. })) && !viewer.has_quit
    );
    fs::create_dir(&folder.0).unwrap();
    viewer.confirm();
    assert!(viewer.has_quit && has_the_move(&path));
}

#[test]
fn discarded_edits_are_not_saved() {
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE);
    let mut viewer = edited(&path);
    viewer.quit();
    viewer.discard();
    assert!(viewer.has_quit && viewer.rescue().is_none() && !has_the_move(&path));
}

#[test]
fn a_bad_file_leaves_the_drawing_and_its_edits() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    viewer.open(vec![folder.file("bad.json", "{")]);
    assert!(viewer.loading.is_none());
    viewer.discard();
    finish_loading(&mut viewer);
    assert!(says(&viewer, NoticeKind::Error, "bad.json"));
    assert_eq!(viewer.title(), "*a.json - deboor");
    let rescued = viewer.rescue().unwrap().unwrap();
    assert!(rescued.ends_with("a-2.json") && has_the_move(&rescued));
}

#[test]
fn several_files_show_together_and_are_saved_over_none() {
    let folder = Folder::new();
    let (a, b) = (folder.file("a.json", SCENE), folder.file("b.json", POLYLINES));
    let mut viewer = opened(&[&a, &folder.0.join("missing.svg"), &b]);
    assert_eq!((viewer.drawing.curves, viewer.title()), (2, "a.json and 1 more - deboor".into()));
    assert!(says(&viewer, NoticeKind::Error, "missing.svg"));
    viewer.save();
    assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { .. })));
}
