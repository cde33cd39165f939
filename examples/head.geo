// The mesh of head.toml: a head with two ear canals, in millimetres. It faces +x, and its left ear is at +y.
// Write it with: gmsh -2 -o head.msh head.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Dilate {{0, 0, 0}, {95, 75, 110}} { Volume{1}; }
// Each canal is 7.5 mm wide and 25 mm deep.
Cylinder(2) = {0, 50, 0, 0, 40, 0, 3.75};
Cylinder(3) = {0, -50, 0, 0, -40, 0, 3.75};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2, 3}; Delete; }

left() = Surface In BoundingBox{-4, 49, -4, 4, 51, 4};
right() = Surface In BoundingBox{-4, -51, -4, 4, -49, 4};
skin() = Surface{:};
skin() -= {left(), right()};
Physical Surface("skin") = {skin()};
Physical Surface("left eardrum") = {left()};
Physical Surface("right eardrum") = {right()};

// The size grows with the distance from the canals' axis.
Field[1] = MathEval;
Field[1].F = "Min(36, 5 + 0.7 * Max(0, Sqrt(x^2 + z^2) - 4))";
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MinimumCirclePoints = 6;
Mesh.ElementOrder = 3;
