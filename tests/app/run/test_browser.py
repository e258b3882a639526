import re

import numpy as np
import pytest
from playwright.sync_api import expect

import probdom
from probdom.app.run.replay_html import replay_html
from tests.browsing import click, query

PAUSE_AND_READ_PAINTED = """() => {
    document.querySelector(".player-play").click();
    const { plot, element } = document.querySelector(".player").player.front;
    const { left, top } = element.getBoundingClientRect();
    const points = plot.painter.points(plot.painted.data.find(({ name }) => name === "reduced"));
    const ticks = plot.painter.ticks("y").map(([, text]) => text);
    return { points: points.map(([x, y]) => [left + x, top + y]), ticks };
}"""


def generation(page):
    return int(page.locator(".player-generation").inner_text().split()[-1])


def wait_for(page, condition):
    return any(condition() or page.wait_for_timeout(100) for _ in range(300))


def switch(page, name):
    page.get_by_test_id("stPopoverButton").click()
    page.get_by_text(name, exact=True).click()
    page.keyboard.press("Escape")


def spot(page, x, y):
    """Where a point of the fronts' chart is in the window."""
    return page.evaluate(
        """([x, y]) => {
            const chart = document.querySelector(".player-front");
            const { left, top } = chart.getBoundingClientRect();
            const { xaxis, yaxis, _size } = chart._fullLayout;
            return [left + _size.l + xaxis.l2p(x), top + _size.t + yaxis.l2p(y)];
        }""",
        [x, y],
    )


def click_point(page, means, index):
    """Plotly takes a click only on a point that it has seen the pointer over."""
    expect(page.locator(".player-play")).to_be_enabled()
    page.mouse.move(*spot(page, *means[index]), steps=3)
    expect(page.locator(".player-front .hovertext")).to_contain_text(f"Solution {index + 1} of")
    page.mouse.down()
    page.mouse.up()


def test_a_demo_plays_on_a_canvas_that_agrees_with_plotly_and_the_clicker_steps_on(page, go):
    go("run?present=1&generations=0")
    page.keyboard.press("PageDown")
    page.wait_for_function(
        "() => { const v = +document.querySelector('.player-slider').value; return v > 20 && v < 400 }"
    )
    assert query(page)["noise"] == "5"
    # The pause and the look at the canvas are one step, because Plotly takes over a moment later.
    painted = page.evaluate(PAUSE_AND_READ_PAINTED)
    paused = generation(page)
    page.wait_for_url(re.compile(f"generation={paused}\\b"))
    expect(page.locator(".player-front canvas.painter")).to_have_count(0)
    means = probdom.optimize(probdom.get_problem("UZDT1", noise=5), generations=paused, seed=1).means
    expected = np.array(sorted(spot(page, *point) for point in means))
    assert np.array(sorted(painted["points"])) == pytest.approx(expected, abs=12)
    assert painted["ticks"] == page.locator(".player-front .ytick").all_text_contents()
    assert page.locator(".player-curves .scatterlayer path.js-line").count() == 6
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")

    page.keyboard.press("Space")
    expect(page.locator(".player-play")).to_have_text("Pause")
    page.emulate_media(reduced_motion="reduce")
    page.keyboard.press("Space")
    page.locator(".player-slider").fill("30")
    page.locator(".player-slider").press("ArrowRight")
    page.wait_for_url(re.compile("generation=31"))
    go("run?noise=5")
    expect(page.locator(".player-generation")).to_have_text("Generation 400")
    expect(page.locator(".player-play")).to_have_text("Play")
    page.emulate_media(reduced_motion="no-preference")


def test_a_solution_is_selected_by_click_key_table_and_address_and_the_race_repeated(page, go):
    run = probdom.optimize("UZDT1", generations=40, seed=1)
    card, order = page.locator(".player-card"), list(run.means[:, 0].argsort())
    go("run?operators=reduced&generations=40")
    click_point(page, run.means, order[3])
    expect(card).to_contain_text(f"Solution {order[3] + 1} of reduced")
    expect(card).to_contain_text(f"f2: observed {run.means[order[3], 1]:.4g}")
    expect(card).to_contain_text("γ = 0.7")
    curves, front = page.locator(".player-curves .main-svg").first, page.locator(".player-front")
    assert wait_for(page, lambda: curves.bounding_box()["height"] < 0.75 * front.bounding_box()["height"])
    assert curves.bounding_box()["y"] + curves.bounding_box()["height"] <= card.bounding_box()["y"] + 1
    assert card.locator(".player-cloud circle").count() == 2 * 2 * 100
    page.locator(".player-front").press("ArrowRight")
    expect(page.locator("tr[aria-current] td").first).to_have_text(str(order[4] + 1))
    click(page, "f2 observed")
    page.locator(".player-rows tbody tr").first.click()
    lowest = run.means[:, 1].argmin() + 1
    page.wait_for_url(re.compile(f"solution={lowest}\\b"))
    page.reload()
    expect(card).to_contain_text(f"Solution {lowest} of reduced")
    expect(page.locator(".player-rows tbody tr").first).to_have_attribute("aria-current", "true")

    page.locator(".player-slider").fill("10")
    expect(card).to_be_hidden()
    click(page, "Next solution")
    earlier = run.history[10].means
    expect(card).to_contain_text(f"f2: observed {earlier[earlier[:, 0].argmin(), 1]:.4g}")
    expect(card).to_contain_text("its neighbor, solution")

    page.get_by_role("link", name="Repeat it on Study").click()
    # The study starts by itself, and so reaches its answer.
    page.wait_for_url(re.compile("/study"))
    expect(page.locator(".player")).to_have_count(0)
    expect(page.locator(".answer-part")).to_contain_text("reduced")


def test_a_brush_on_parallel_axes_thins_the_table(page, go):
    means = probdom.optimize(probdom.get_problem("UDTLZ2", n_obj=5), generations=10, seed=1).means
    go("run?problem=UDTLZ2&m=5&generations=10")
    expect(page.locator(".player-note")).to_contain_text("along an axis")
    page.mouse.move(*spot(page, 1, 0.2))
    page.mouse.down()
    page.mouse.move(*spot(page, 1, 0.9), steps=2)
    page.mouse.up()
    page.wait_for_url(re.compile("brush=2"))
    expect(page.get_by_label("f2 to")).to_have_value(re.compile(r"0\.(89|9)"))
    low, high = (float(page.get_by_label(f"f2 {end}").input_value()) for end in ("from", "to"))
    within = ((low <= means[:, 1]) & (means[:, 1] <= high)).sum()
    assert 0 < within < len(means)
    expect(page.locator(".player-rows tbody tr")).to_have_count(int(within))


def test_a_generation_is_stepped_through(page, go):
    go("run?view=generation&noise=20&generation=30&stage=crowding&present=1")
    page.keyboard.press("PageDown")
    expect(page.locator(".legend")).to_contain_text("Only lucky")
    expect(page.locator(".answer-part")).to_contain_text("only by luck")
    expect(page.get_by_text("One survivor looked better")).to_be_visible()
    page.keyboard.press("Space")
    expect(page.locator(".answer-part")).to_contain_text("Generation 31 starts")


def test_the_downloaded_replay_plays_offline(page, go, tmp_path):
    run = probdom.optimize("UZDT1", generations=40, seed=1)
    go("run?operators=reduced&generations=40")
    page.get_by_label("Download fronts").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Replay as HTML").click()
    download.value.save_as(tmp_path / "replay.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "replay.html").as_uri())
    click_point(page, run.means, 0)
    expect(page.locator(".player-card")).to_contain_text(f"f2: observed {run.means[0, 1]:.4g}")
    page.get_by_label("Speed").select_option("4")
    click(page, "Play")
    page.wait_for_selector(".player-front canvas.painter", state="attached")
    expect(page.locator(".player-generation")).to_have_text("Generation 40")
    page.get_by_label("Download curves").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Picture as SVG").click()
    assert "DCI, diversity" in download.value.path().read_text("utf-8")

    name = "</script><img src=x onerror=alert(1)>`*"
    problem = probdom.Problem(
        lambda x, rng: x[0], [0], [1], name=name, objective_names=[name], variable_names=[name]
    )
    runs = {"mean": probdom.optimize(problem, operator="mean", generations=1, n_samples=2)}
    (tmp_path / "names.html").write_text(replay_html(runs), "utf-8")
    page.goto((tmp_path / "names.html").as_uri() + "#solution=1")
    expect(page.locator(".player-card")).to_contain_text(f"{name}: observed")
    expect(page.locator("p").first).to_contain_text(f"{name} = ")
    assert page.locator("img").count() == 0


def test_the_camera_stays_where_the_visitor_turned_it(page, go):
    go("run?problem=UDTLZ2&generations=30&speed=4")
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
    page.wait_for_url(re.compile("camera="))
    switch(page, "Noise-free")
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
    expect(page.locator(".table-part")).to_contain_text(f"{(reached + 1) * 25 * 900:,}")
