//! Times the CPU's real-time tessellator.

use super::timing::{Times, race};
use super::workloads::Mover;
use crate::cpu::{Polylines, Tessellator, Vertex};
use crate::scene::{Error, Scene};

/// Our times, and those of two peers that take turns with them. Every output is reused.
pub fn race_cpu<V: Vertex, E: From<Error>>(
    seconds: f64,
    scene: &Scene,
    tolerance: f64,
    [one, other]: [&mut dyn FnMut() -> Result<(), E>; 2],
) -> Result<(Times, [f64; 2]), E> {
    let mut mover = Mover::new(scene);
    let (kept, mut following) = (Tessellator::<V>::new(scene), Tessellator::new(mover.scene()));
    let [mut a, mut b, mut c] = [(); 3].map(|()| Polylines::new());
    let run = |tessellator: &Tessellator<V>, output: &mut Polylines<V>| {
        tessellator.tessellate(tolerance, output).map(drop).map_err(E::from)
    };
    let mut first = || run(&Tessellator::new(scene), &mut a);
    let mut moved = || {
        following.update(mover.step()?);
        run(&following, &mut b)
    };
    let mut again = || run(&kept, &mut c);
    let [first, moved, prepared, peers @ ..] =
        race(seconds, [&mut first, &mut moved, &mut again, &mut || one(), &mut || other()])?;
    Ok((Times { first, moved, prepared }, peers))
}
