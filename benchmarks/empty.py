"""The least that a trip to the kernel can cost: a slider that draws one bar, with nothing to compute."""

import anywidget
import ipywidgets
import traitlets

from convlab.ui.widgets.base import on_change
from convlab.ui.widgets.slider import Slider

LABEL = "Length"


class Bar(anywidget.AnyWidget):
    _esm = """export default {
        render({model, el}) {
            const canvas = el.appendChild(document.createElement('canvas')), pen = canvas.getContext('2d');
            model.on('change:length', () => {
                pen.clearRect(0, 0, canvas.width, canvas.height);
                pen.fillRect(0, 0, canvas.width * model.get('length'), 10);
                canvas.dispatchEvent(new Event('cl-drawn', {bubbles: true}));
            });
        },
    };"""

    length = traitlets.Float().tag(sync=True)


def screen():
    slider, bar = Slider(label=LABEL, value=0.5), Bar()
    on_change(slider, lambda value: setattr(bar, "length", value))
    return ipywidgets.VBox([slider, bar])
