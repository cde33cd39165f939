// The solid of hull.step: hemispheres of radius 5 m and 3 m on the ends of a cone 41 m long. The bow points along x.
// Gmsh's STEP files are in millimetres. Write it with: gmsh -0 hull-step.geo -o hull.step
SetFactory("OpenCASCADE");
m = 1000;
Point(1) = {25.5 * m, 0, 0};
Point(2) = {20.5 * m, 0, 0};
Point(3) = {20.5 * m, 0, 5 * m};
Point(4) = {-20.5 * m, 0, 3 * m};
Point(5) = {-20.5 * m, 0, 0};
Point(6) = {-23.5 * m, 0, 0};
Circle(1) = {1, 2, 3};
Line(2) = {3, 4};
Circle(3) = {4, 5, 6};
Line(4) = {6, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Extrude { {1, 0, 0}, {0, 0, 0}, 2 * Pi } { Surface{1}; }
Recursive Delete { Surface{1}; Point{2, 5}; }
