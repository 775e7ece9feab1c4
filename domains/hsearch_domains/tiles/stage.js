// Draws the board, and returns the function that shows it after so many moves. A tile is known by its first cell.
(element, { columns, start, goal, moves, blanks, lengths }) => {
  const rows = start.length / columns, large = Math.max(rows, columns) > 12, board = [...start.keys()];
  const frame = element.appendChild(document.createElement("div"));
  element.classList.toggle("wide", large);
  frame.style.cssText = `position:relative;container-type:inline-size;background:#dde3e9;border-radius:6px;
    aspect-ratio:${columns}/${rows};max-width:${(large ? 70 : 85) * columns / rows}vh`;
  const tiles = start.map(number => {
    const tile = document.createElement("div");
    tile.textContent = tile.dataset.tile = number;
    tile.style.cssText = `position:absolute;width:${100 / columns}%;height:${100 / rows}%;display:grid;place-items:center;
      font:600 ${(large ? 30 : 40) / columns}cqw system-ui;color:#fff;border:${3 / columns}cqw solid transparent;
      border-radius:14%;background-clip:padding-box;overflow:hidden;transition:${large ? "none" : "transform .14s"}`;
    return number ? frame.appendChild(tile) : tile;
  });
  const place = cell => {
    const { style } = tiles[board[cell]];
    style.transform = `translate(${cell % columns * 100}%,${Math.floor(cell / columns) * 100}%)`;
    style.backgroundColor = start[board[cell]] === goal[cell] ? "#2f855a" : "#2b6cb0";
  };
  const strides = [-columns, -1, 1, columns];
  let made = 0, blank = start.indexOf(0);
  board.forEach((_, cell) => place(cell));
  return step => {
    const touched = new Set();
    while (made !== step) {
      const forward = made < step, move = forward ? made++ : --made;
      const stride = forward ? strides[moves[move]] : -strides[moves[move]], length = lengths?.[move] ?? 1;
      if (blanks) blank = blanks[move] - (forward ? 0 : stride * length);
      for (let slid = 0; slid < length; slid++, blank += stride) {
        [board[blank], board[blank + stride]] = [board[blank + stride], board[blank]];
        touched.add(blank);
      }
    }
    touched.forEach(place);
  };
}
