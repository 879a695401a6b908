// Printing. A canvas is a picture, which would be stretched to the sheet. So before printing the page is
// laid out at the sheet's width, and everything is drawn again.

function isOnPaper() {
  return document.documentElement.classList.contains("paper");
}

// Calls `redraw` whenever the page has another layout: on paper, after that, or in another window.
function onNewLayout(redraw) {
  const root = document.documentElement;
  let size = null;
  const sizeNow = () => `${root.clientWidth} ${innerHeight} ${devicePixelRatio}`;

  function layOut() {
    size = sizeNow();
    redraw();
    fitTables(true);
  }

  function check() {
    if (!isOnPaper() && sizeNow() !== size) layOut();
  }

  window.addEventListener("beforeprint", () => (root.classList.add("paper"), layOut()));
  window.addEventListener("afterprint", () => (root.classList.remove("paper"), layOut()));
  window.addEventListener("resize", check);
  new ResizeObserver(() => requestAnimationFrame(check)).observe(root); // a scroll bar narrows it too
  size = sizeNow();
}
