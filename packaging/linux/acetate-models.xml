<?xml version="1.0" encoding="UTF-8"?>
<!-- The formats that Acetate reads and shared-mime-info 2.2 does not know. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-fbx">
    <comment>FBX model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY model</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/x-vox">
    <comment>MagicaVoxel model</comment>
    <glob pattern="*.vox"/>
  </mime-type>
  <mime-type type="model/x-vrm">
    <comment>VRM avatar</comment>
    <sub-class-of type="model/gltf-binary"/>
    <!-- VRML has the same ending. -->
    <glob pattern="*.vrm" weight="60"/>
  </mime-type>
</mime-info>
