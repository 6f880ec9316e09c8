"""Watch a widget's picture from inside the page, by the page's own clock."""

import base64
import io

import numpy as np
from PIL import Image

_NEXT_PICTURE = """output => {
    const old = output.querySelector('img').src;
    window.nextPicture = new Promise(resolve => {
        const poll = pressed => {
            const image = output.querySelector('img');
            if (!(image && image.src !== old && image.complete && image.naturalWidth))
                return requestAnimationFrame(() => poll(pressed));
            // A task queued in an animation frame runs once that frame is painted.
            setTimeout(() => resolve(performance.now() - pressed));
        };
        addEventListener('keydown', key => poll(key.timeStamp), {once: true, capture: true});
    });
}"""

_DRAG = """async handle => {
    const output = handle.closest('.thermolib-explorer'), image = output.querySelector('img');
    const track = handle.closest('.noUi-target').getBoundingClientRect();
    const grip = handle.getBoundingClientRect();
    const mouse = (target, type, clientX) => target.dispatchEvent(new MouseEvent(
        type, {bubbles: true, buttons: +(type !== 'mouseup'), clientX, clientY: grip.y + 5}));
    const pause = ms => new Promise(resolve => setTimeout(resolve, ms));
    let frames = 0, drawn = performance.now();
    const count = () => { frames++; drawn = performance.now(); };
    image.addEventListener('load', count);
    const values = new Set();
    mouse(handle, 'mousedown', grip.x + grip.width / 2);
    for (let step = 1; step <= 80; step++) {
        mouse(document.documentElement, 'mousemove', track.x + track.width * step / 100);
        values.add(handle.parentElement.style.transform);
        if (step % 2) await pause(4);
    }
    mouse(document.documentElement, 'mouseup', track.x + track.width * 0.8);
    const stopped = performance.now();
    while (!frames || performance.now() - Math.max(drawn, stopped) < 1500) await pause(50);
    image.removeEventListener('load', count);
    return {values: values.size, frames, lag: drawn - stopped};
}"""


def key_to_pixels(output, handle, key):
    """Press a key on a slider's handle; the time [ms] until `output` paints another picture."""
    output.locator("img").first.wait_for()
    output.page.wait_for_timeout(300)  # let the last press die away
    handle.focus()
    output.evaluate(_NEXT_PICTURE)
    output.page.keyboard.press(key)
    return output.page.evaluate("() => window.nextPicture")


def drag(handle):
    """Sweep the plasma explorer's slider quickly: its values, frames, lag and blank screens.

    The screen is filmed meanwhile, and is blank if the dark map has given way to the white page.
    """
    page, film = handle.page, []
    picture = page.locator(".thermolib-explorer img")
    picture.scroll_into_view_if_needed()
    box = picture.bounding_box()
    camera = page.context.new_cdp_session(page)

    def keep(shot):
        film.append(shot["data"])
        camera.send("Page.screencastFrameAck", {"sessionId": shot["sessionId"]})

    camera.on("Page.screencastFrame", keep)
    camera.send("Page.startScreencast", {"format": "jpeg", "quality": 30})
    result = handle.evaluate(_DRAG)
    camera.send("Page.stopScreencast")
    assert film
    x, y = box["x"] + 0.8 * box["width"], box["y"] + 0.8 * box["height"]
    screens = (Image.open(io.BytesIO(base64.b64decode(data))).convert("L") for data in film)
    blanks = sum(np.median(screen.crop((x, y, x + 30, y + 30))) > 240 for screen in screens)
    return result | {"blanks": int(blanks)}
