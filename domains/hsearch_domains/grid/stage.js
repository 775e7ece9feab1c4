// Draws the map, and returns the function that shows the route after so many moves.
(element, { rows, route }) => {
  const width = rows[0].length, zoom = Math.max(1, Math.floor(720 / Math.max(width, rows.length)));
  const [ground, canvas] = [0, 1].map(() => Object.assign(document.createElement("canvas"), { width: width * zoom, height: rows.length * zoom }));
  const [brush, pen] = [ground, canvas].map(surface => surface.getContext("2d"));
  rows.forEach((row, y) => [...row].forEach((kind, x) => {
    brush.fillStyle = ["#3d4852", "#f1f4f6", "#bee3f8"][kind];
    brush.fillRect(x * zoom, y * zoom, zoom, zoom);
  }));
  element.appendChild(canvas).style.cssText = "max-width:100%;max-height:70vh";
  const centre = ([x, y]) => [(x + 0.5) * zoom, (y + 0.5) * zoom], thickness = Math.max(3, zoom / 4);
  const mark = (cell, colour) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(...centre(cell), 1.6 * thickness, 0, 7);
    pen.fill();
  };
  return step => {
    pen.drawImage(ground, 0, 0);
    Object.assign(pen, { strokeStyle: "#2b6cb0", lineWidth: thickness, lineJoin: "round" }).beginPath();
    route.slice(0, step + 1).forEach(cell => pen.lineTo(...centre(cell)));
    pen.stroke();
    mark(route.at(-1), "#2f855a");
    mark(route[step], "#c53030");
  };
}
