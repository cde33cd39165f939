// The surfaces of fish.step: a body of 200 mm along x, and a swim bladder above its middle. In millimetres.
// Write it with: gmsh -0 fish.geo -o fish.step
SetFactory("OpenCASCADE");
Ellipse(1) = {0, 0, 0, 100, 22, 0, Pi};
Ellipse(2) = {10, 0, 6, 30, 6, 0, Pi};
Extrude { {1, 0, 0}, {0, 0, 0}, 2 * Pi } { Curve{1}; }
Extrude { {1, 0, 0}, {0, 0, 6}, 2 * Pi } { Curve{2}; }
