//! The scenes on which the tests compare the renderers.

use proptest::prelude::*;
use proptest::sample::select;

use crate::scene::Scene;
use crate::testing::scene;

/// A scene with a small figure, from settings written as `key=value` and separated by spaces.
pub fn small(settings: &str) -> Scene {
    let pairs = settings.split_whitespace().filter_map(|setting| setting.split_once('='));
    scene(&[("width", "320"), ("samples", "1")].into_iter().chain(pairs).collect::<Vec<_>>())
}

/// Settings that between them use every mode of drawing.
pub const MODES: [&str; 29] = [
    "show_stranded=on show=paths conflicts=xray",
    "",
    "camera=inside",
    "projection=orthographic clip=x=3:20,z=4:",
    "plane=1,0.7,-1.2,14 conflicts=xray samples=2",
    "show=paths color=layer conflicts=off",
    "show=conflicts plane=-1,-1,0.5,-12",
    "color=decision background=transparent grown=9000",
    "conflicts=xray xray_depth=40 conflict_contexts=1011001001",
    "repair=on show_repaired=on",
    "eye=10.3,11.6,9.4 look_at=0,3,20 fov=100",
    "rules=atari size=20x40 color=decision",
    "size=1x2x1",
    "size=1 show=paths eye=3,4,5",
    // The camera is inside a wall.
    "size=150x9x9 sides=open top=wall eye=64.4,4.5,4.6 look_at=60,0,3 fov=110",
    "cutaway=corner",
    "palette=grey color=decision clip=z=4:",
    "palette=grey thickness=0.4 camera=inside",
    "size=9 thickness=0.3 show=paths route=corners",
    "thickness=0.45 cutaway=x=8:20,y=:15,z=5:15 eye=12.3,7.6,9.4 look_at=0,20,20 fov=100",
    "thickness=0.35 camera=inside",
    // Here blocks of pixels share a face, and markers lie beside the camera and beyond those that are listed.
    "size=70 thickness=0.15 repair=on show_repaired=on eye=30.4,31.1,29.8 look_at=60,50,40 fov=100 width=480",
    "thickness=0.1 projection=orthographic clip=x=3:20,z=4:",
    "thickness=0.9 plane=1,0.7,-1.2,14 conflicts=xray",
    "thickness=0.3 show=paths color=layer conflicts=xray grown=9000",
    "thickness=auto eye=35,11.6,9.4 look_at=0,3,20 fov=100 clip=z=8:",
    // With the first invariant weakest, there are plates, and conflicts in them.
    "size=12 thickness=0.4 priority=3,2,1 prevention=off top=wall clip=y=:9",
    // Without rules, there are blocks too.
    "size=9 thickness=0.5 rules={context='3d'} plane=1,1,-1,9",
    // The camera is inside a beam.
    "size=150x9x9 sides=open top=wall thickness=0.6 eye=64.4,4.5,4.6 look_at=60,0,3 fov=110",
];

/// The settings of a random scene.
pub fn any_scene() -> impl Strategy<Value = String> {
    let size = (prop_oneof![1..40u32, 60..200u32], 1..40u32, prop_oneof![1..40u32, 64..80u32]);
    let point = || [-0.6..1.6f64, -0.6..1.6, -0.6..1.6];
    // Whole numbers put rays in the planes between cells, and through their edges.
    let camera =
        (point(), point(), any::<bool>(), 15..130u32, select(&["", "", "projection=orthographic", "camera=top"][..]));
    let cut = (0.0..1.0f64, select(&["", "clip", "plane", "grown", "cutaway"][..]));
    let style = select(&["", "show=paths", "show=conflicts", "conflicts=xray samples=2"][..]);
    let thickness = select(&["1", "1", "1", "auto", "0.1", "0.25", "0.5", "0.52", "0.95"][..]);
    let style = (style, thickness).prop_map(|(style, thickness)| format!("{style} thickness={thickness}"));
    (size, camera, cut, style).prop_map(|((x, y, z), (eye, target, is_whole, fov, kind), (fraction, cut), style)| {
        let place = |fractions: [f64; 3]| {
            let point = glam::DVec3::from(fractions) * glam::UVec3::new(x, y, z).as_dvec3();
            if is_whole { point.round() } else { point }
        };
        let eye = place(eye);
        let target = place(target);
        let target = if eye == target { target + 1.0 } else { target };
        let camera = match kind {
            "camera=top" => "camera=top projection=orthographic".into(),
            _ => format!(
                "eye={},{},{} look_at={},{},{} fov={fov} {kind}",
                eye.x, eye.y, eye.z, target.x, target.y, target.z
            ),
        };
        let part = |whole: u32| (fraction * f64::from(whole)) as u32;
        let cut = match cut {
            "clip" => format!("clip=z={}:,x=:{}", part(z), part(x) + 1),
            "cutaway" => format!("cutaway=x={}:,y=:{},z={}:{}", part(x), part(y) + 1, part(z) / 2, part(z) + 1),
            "plane" => format!("plane=1,0.6,-0.9,{}", part(x)),
            "grown" => format!("grown={}", part(x * y * z)),
            _ => String::new(),
        };
        format!("size={x}x{y}x{z} generator=cpu width=160 {camera} {cut} {style}")
    })
}
