// @ts-check
// Plays one tag from a plain, a trimmed and a layered sheet. What Phaser draws must be the right cells of the plain
// grid, in order, with the pivot on the sprite's position.

const Phaser = /** @type {any} */ (globalThis).Phaser;
const [CELL, FRAMES, CANVAS, X, Y] = [48, 6, 128, 64, 80];
const [TAG, ROW] = [`${new URLSearchParams(location.search).get("clip")}_SW`, 1];

/** @param {string} verdict */
const report = (verdict) => fetch("/verdict", { method: "POST", body: verdict });
addEventListener("error", (event) => report(`FAILED: ${event.message}`));
addEventListener("unhandledrejection", (event) => report(`FAILED: ${event.reason}`));

/** @param {HTMLCanvasElement} canvas */
const pixels = (canvas) => String(canvas.getContext("2d")?.getImageData(0, 0, CANVAS, CANVAS).data);

/**
 * Each frame as it should look, cut from the grid by arithmetic and not by Phaser.
 * @param {CanvasImageSource} grid
 * @param {{x: number, y: number}} pivot
 */
function expected(grid, pivot) {
  return Array.from({ length: FRAMES }, (_, frame) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: CANVAS, height: CANVAS });
    canvas.getContext("2d")?.drawImage(grid, frame * CELL, ROW * CELL, CELL, CELL, X - pivot.x, Y - pivot.y, CELL, CELL);
    return pixels(canvas);
  });
}

/**
 * What is on the canvas for each frame of two rounds of the clip. Phaser's own clock drives it.
 * @param {any} scene
 * @param {string[]} sheets From the bottom up.
 * @returns {Promise<string[]>}
 */
async function play(scene, sheets) {
  const sprites = sheets.map((sheet) => start(scene, sheet));
  const drawn = [];
  for (let shown; drawn.length < 2 * FRAMES; shown = sprites[0].frame) {
    await new Promise((resolve) => scene.game.events.once("postrender", resolve));
    if (sprites[0].frame !== shown) drawn.push(pixels(scene.game.canvas));
  }
  for (const sprite of sprites) sprite.destroy();
  return drawn;
}

/**
 * @param {any} scene
 * @param {string} sheet
 */
function start(scene, sheet) {
  const sprite = scene.add.sprite(X, Y, sheet);
  const clips = sprite.anims.createFromAseprite(sheet);
  if (clips.length !== 8) throw new Error(`${sheet}: Phaser found ${clips.length} clips, not 8`);
  if (sprite.anims.get(TAG)?.duration !== 1500) throw new Error(`${sheet}: ${TAG} does not last 1.5 seconds`);
  return sprite.play({ key: TAG, repeat: -1, skipMissedFrames: false });
}

/** @param {any} scene */
async function check(scene) {
  const pivot = scene.cache.json.get("grid").meta.slices[0].keys[0].pivot;
  const wanted = expected(scene.textures.get("grid").getSourceImage(), pivot);
  if (new Set(wanted).size < 3) throw new Error("the clip hardly moves, so playing it would prove nothing");

  /** @param {string[]} sheets */
  const firstWrong = async (sheets) => (await play(scene, sheets)).findIndex((drawn, at) => drawn !== wanted[at % FRAMES]);
  for (const sheets of [["grid"], ["trimmed"], ["layered", "gear"]]) {
    const wrong = await firstWrong(sheets);
    if (wrong >= 0) throw new Error(`${sheets.join(" + ")}: frame ${wrong} of ${TAG} is drawn wrongly`);
  }
  if ((await firstWrong(["layered"])) < 0) throw new Error("the gear does not show, so stacking it would prove nothing");
  await report(`ok: Phaser ${Phaser.VERSION} played ${TAG} twice from each sheet, and every frame matched`);
}

new Phaser.Game({
  type: Phaser.CANVAS,
  width: CANVAS,
  height: CANVAS,
  transparent: true,
  // With `pixelArt` or `roundPixels`, Phaser's canvas renderer stretches each frame by half a pixel.
  antialias: false,
  roundPixels: false,
  audio: { noAudio: true },
  scene: {
    /** @this {any} */
    preload() {
      for (const sheet of ["grid", "trimmed", "layered"]) this.load.aseprite(sheet, `${sheet}.png`, `${sheet}.json`);
      this.load.aseprite("gear", "layered_gear.png", "layered.json");
    },
    create() {
      check(this);
    },
  },
});
