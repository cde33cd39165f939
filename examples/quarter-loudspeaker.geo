// The surface of quarter-loudspeaker.msh: the part y > 0, z > 0 of a cabinet whose piston faces +x. In millimetres.
// Mesh it with: gmsh -2 -format msh22 quarter-loudspeaker.geo
SetFactory("OpenCASCADE");
Box(1) = {-240, 0, 0, 240, 100, 160};
Cylinder(2) = {-10, 0, 0, 10, 0, 0, 65};
BooleanIntersection(3) = { Volume{2}; Delete; }{ Volume{1}; };
BooleanFragments{ Volume{1, 3}; Delete; }{}
piston() = Surface In BoundingBox{-1, -1, -1, 1, 66, 66};
rest() = Abs(CombinedBoundary{ Volume{:}; });
rest() -= piston();

// The cuts are no walls.
rest() -= Surface In BoundingBox{-241, -1, -1, 1, 1, 161};
rest() -= Surface In BoundingBox{-241, -1, -1, 1, 101, 1};
Physical Surface("piston") = piston();
Physical Surface("cabinet") = rest();
Mesh.MeshSizeMax = 70;
Mesh.MeshSizeFromCurvature = 20;
