// The outlines of Plotly's marker symbols, for a marker of radius 1 at the origin. The y axis points down.

const SYMBOLS = (() => {
  const polygon = (corners) => new Path2D(`M${corners.join("L")}Z`);
  const turned = (corners, angle) =>
    corners.map(([x, y]) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)]);
  // The corners of one arm, repeated `times` round the center.
  const around = (arm, times) =>
    Array.from({ length: times }, (_, i) => turned(arm, (2 * Math.PI * i) / times)).flat();
  const triangle = [[-1.155, 0.5], [1.155, 0.5], [0, -1]];
  const cross = around([[-0.4, -1.2], [0.4, -1.2], [0.4, -0.4]], 4);
  const circle = new Path2D();
  circle.arc(0, 0, 1, 0, 2 * Math.PI);
  return {
    circle,
    square: polygon(around([[1, 1]], 4)),
    diamond: polygon(around([[0, -1.3]], 4)),
    hexagon: polygon(around([[0, -1]], 6)),
    star: polygon(around([[0, -1.4], [0.314, -0.433]], 5)),
    cross: polygon(cross),
    x: polygon(turned(cross, Math.PI / 4)),
    "triangle-up": polygon(triangle),
    "triangle-right": polygon(turned(triangle, Math.PI / 2)),
    "triangle-down": polygon(turned(triangle, Math.PI)),
    "triangle-left": polygon(turned(triangle, -Math.PI / 2)),
    "line-ns": new Path2D("M0,-1.4V1.4"),
    "line-ew": new Path2D("M-1.4,0H1.4"),
    "x-thin": new Path2D("M-1,-1L1,1M-1,1L1,-1"),
  };
})();
