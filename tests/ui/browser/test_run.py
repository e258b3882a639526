import re

import pytest
from playwright.sync_api import expect

from tests.browsing import click, drawn, query
from tests.processes import ROOT, dashboard


def generation(page):
    return int(page.locator(".player-generation").inner_text().split()[-1])


def test_the_animation_advances_and_keeps_its_curves(page, go):
    go("run")
    expect(page.locator(".player-generation")).to_have_text("Generation 400")
    final, cursor = drawn(page), page.locator(".player-cursor")
    right = cursor.bounding_box()["x"]
    click(page, "Play")
    page.wait_for_function(
        "() => { const v = +document.querySelector('.player-slider').value; return v > 20 && v < 400 }"
    )
    click(page, "Pause")
    page.wait_for_timeout(300)
    paused = generation(page)
    assert drawn(page) != final
    assert cursor.bounding_box()["x"] < right
    assert page.locator(".player-curves .scatterlayer path.js-line").count() == 4
    assert page.locator(".player-front .point").count() > 500
    page.get_by_text("Noise-free", exact=True).click()
    expect(page.locator(".player-front .legend")).to_contain_text("reduced, noise-free")
    assert generation(page) == paused
    page.locator(".player-slider").press("ArrowRight")
    expect(page.locator(".player-generation")).to_have_text(f"Generation {paused + 1}")


def test_the_camera_stays_where_the_visitor_turned_it(page, go):
    go("run?problem=UDTLZ2&generations=30")
    expect(page.locator(".player-play")).to_be_enabled()
    eye = (
        "() => "
        "Object.values(document.querySelector('.player-front')._fullLayout.scene._scene.getCamera().eye)"
    )
    start, box = page.evaluate(eye), page.locator(".player-front").bounding_box()
    page.mouse.move(box["x"] + 250, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 350, box["y"] + 240, steps=4)
    page.mouse.up()
    page.wait_for_timeout(1000)
    turned = page.evaluate(eye)
    assert turned != pytest.approx(start, abs=0.1)
    click(page, "Play")
    expect(page.locator(".player-play")).to_have_text("Play")
    page.get_by_text("Noise-free", exact=True).click()
    expect(page.locator(".player-front .legend")).to_contain_text("noise-free")
    assert page.evaluate(eye) == pytest.approx(turned, abs=0.02)


def test_stop_keeps_the_generations_done(page, go):
    go("run?generations=4000&samples=900", wait=False)
    expect(page.locator(".player-front .legend")).to_be_visible()
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Stopped at generation \d+ of 4000"))).to_be_visible()
    reached = int(query(page)["generations"])
    assert 0 < reached < 4000
    expect(page.locator(".player-generation")).to_have_text(f"Generation {reached}")
    expect(page.get_by_test_id("stTable")).to_contain_text(f"{(reached + 1) * 25 * 900:,}")


def test_a_problem_file_is_offered_on_run_and_study(page):
    with dashboard("--problem", ROOT / "examples" / "beam_design.py") as (address, _):
        page.goto(f"{address}/run?generations=10")
        expect(page.locator(".player-front")).to_contain_text("stiffness in N/mm (larger is better)")
        page.goto(
            f"{address}/study?problems=beam&operators=reduced,empirical&seeds=2&generations=5&view=table"
        )
        click(page, "Start")
        expect(page.get_by_text("Shown: 4 of 4 runs")).to_be_visible()
        expect(page.get_by_test_id("stTable")).to_contain_text("beam")
