// The surface of machine.msh: a housing on the floor z = 0, with a fin on its lid and a vibrating side. In metres.
// Mesh it with: gmsh -2 -format msh22 machine.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1.2, 0.8, 0.9};
Rectangle(10) = {0, 0, 0, 1.2, 0.3};
Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{10}; }
Translate {0, 0.4, 0.9} { Surface{10}; }
BooleanFragments{ Volume{1}; Delete; }{ Surface{10}; Delete; }
side() = Surface In BoundingBox{-0.1, -0.1, -0.1, 1.3, 0.1, 1};
rest() = Surface{:};
rest() -= side();
Physical Surface("side") = side();
Physical Surface("housing") = rest();
Mesh.MeshSizeMin = 0.6;
