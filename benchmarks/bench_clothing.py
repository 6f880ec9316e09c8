"""The contest suit, from its record to both thicknesses."""

from benchmarks.measure import best_time
from tests.clothing import packs

KNOWN = (17.57, 19.24)  # mm, with both h fitted to the whole curve


def main() -> None:
    print("Contest suit: calibration and design")
    fitting, fit = best_time(packs.calibrate_suit, repeats=3)
    h = fit.wall.left.h, fit.wall.right.h
    print(f"  two h from 14 readings {fitting:7.3f} s   h = {h[0]:.1f} and {h[1]:.3f} W/(m² K)")
    total = fitting
    tasks = {
        "one free thickness": lambda: packs.design_for_an_hour(*h),
        "two free thicknesses": lambda: packs.design_for_half_an_hour(*h),
    }
    for (name, task), known in zip(tasks.items(), KNOWN, strict=True):
        seconds, best = best_time(task, repeats=3)
        size = 1e3 * best.thicknesses[1]
        print(f"  {name:<22} {seconds:7.3f} s   {size:.2f} mm, error {abs(size - known):.3f} mm")
        total += seconds
    print(f"  {'in all':<22} {total:7.3f} s   target: about 1 s")
