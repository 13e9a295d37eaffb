// three.js's side of the comparison: MeshToonMaterial, OutlineEffect, a shadow map and MSAA, on a sheet of sprites.
import * as THREE from "three";
import { OutlineEffect } from "three/addons/effects/OutlineEffect.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const CELL = 128;
const DIRECTIONS = 8;
const FRAMES = 16;
/** These frame the Knight as large as Acetate does. */
const HALF_HEIGHT = 2;
const TARGET = new THREE.Vector3(0, 1.2, 0);

/** @param {string} body */
const report = (body) => fetch("/answer", { method: "POST", body });
addEventListener("error", (event) => report(`FAILED: ${event.message}`));
addEventListener("unhandledrejection", (event) => report(`FAILED: ${event.reason}`));

const started = performance.now();
const model = await new GLTFLoader().loadAsync("/model.glb");
model.scene.traverse((/** @type {any} */ node) => {
  if (!node.isMesh) return;
  node.material = new THREE.MeshToonMaterial({ map: node.material.map, color: node.material.color });
  node.castShadow = true;
  node.receiveShadow = true;
});
const sun = new THREE.DirectionalLight(0xffffff, 2);
sun.position.set(-4, 5, 4);
sun.castShadow = true;
const scene = new THREE.Scene().add(model.scene, sun, new THREE.AmbientLight(0xffffff, 1));

const camera = new THREE.OrthographicCamera(-HALF_HEIGHT, HALF_HEIGHT, HALF_HEIGHT, -HALF_HEIGHT, 0.1, 20);
camera.position.setFromSphericalCoords(8, Math.PI / 3, 0).add(TARGET);
camera.lookAt(TARGET);

const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
renderer.setSize(CELL, CELL);
renderer.shadowMap.enabled = true;
const outlined = new OutlineEffect(renderer, { defaultThickness: 0.01 });

const clip = THREE.AnimationClip.findByName(model.animations, new URLSearchParams(location.search).get("clip"));
const mixer = new THREE.AnimationMixer(model.scene);
mixer.clipAction(clip).play();

const sheet = document.createElement("canvas");
sheet.width = CELL * FRAMES;
sheet.height = CELL * DIRECTIONS;
const painter = sheet.getContext("2d");
for (let frame = 0; frame < FRAMES; frame++) {
  mixer.setTime((clip.duration * frame) / FRAMES);
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    model.scene.rotation.y = (-2 * Math.PI * direction) / DIRECTIONS;
    outlined.render(scene, camera);
    painter.drawImage(renderer.domElement, CELL * frame, CELL * direction);
  }
}
const png = sheet.toDataURL("image/png");
report(JSON.stringify({ seconds: (performance.now() - started) / 1000, png }));
