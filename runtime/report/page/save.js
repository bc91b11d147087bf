// Saves a figure as it is shown. Its axes and legend are HTML, so they are lettered in by hand.

const IMAGE_SCALE = 2;
const IMAGE_MARGIN = 10;

// Word by word, which follows the browser's line breaks.
function letter(context, node) {
  const style = getComputedStyle(node.parentElement);
  const upright = style.writingMode === "horizontal-tb";
  context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  context.fillStyle = style.color;
  for (const word of node.data.matchAll(/[^\s-]+-?|-/g)) {
    const range = new Range();
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    const box = range.getBoundingClientRect();
    context.save();
    context.translate(box.left + box.width / 2, box.top + box.height / 2);
    if (!upright) context.rotate(-Math.PI / 2);
    context.fillText(word[0], 0, 0);
    context.restore();
  }
}

function imageOf(figure) {
  const frame = figure.getBoundingClientRect();
  const image = document.createElement("canvas");
  image.width = IMAGE_SCALE * (frame.width + 2 * IMAGE_MARGIN);
  image.height = IMAGE_SCALE * (frame.height + 2 * IMAGE_MARGIN);
  const context = image.getContext("2d");
  Object.assign(context, { fillStyle: "#fff", textAlign: "center", textBaseline: "middle" });
  context.fillRect(0, 0, image.width, image.height);
  context.scale(IMAGE_SCALE, IMAGE_SCALE);
  context.translate(IMAGE_MARGIN - frame.left, IMAGE_MARGIN - frame.top);
  for (const canvas of figure.querySelectorAll("canvas")) {
    const box = canvas.getBoundingClientRect();
    context.drawImage(canvas, box.left, box.top, box.width, box.height);
  }
  const walker = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    if (!node.parentElement.closest(".tools, .readout")) letter(context, node);
  }
  return image;
}

function saveFigure(figure) {
  const title = figure.querySelector("figcaption").textContent;
  const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? ["chart"];
  const link = document.createElement("a");
  link.download = `${words.join("-")}.png`;
  link.href = imageOf(figure).toDataURL("image/png");
  link.click();
}
