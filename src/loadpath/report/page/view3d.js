"use strict";

// The 3D view. Returns null where the browser has no WebGL.
function createView(container, elements, onPick) {
  let renderer;
  try {
    renderer = new THREE.WebGLRenderer({ antialias: true, preserveDrawingBuffer: true });
  } catch {
    container.querySelector("p").hidden = false;
    return null;
  }
  container.append(renderer.domElement);
  renderer.setPixelRatio(devicePixelRatio);

  const scene = new THREE.Scene();
  scene.background = new THREE.Color("white");
  const sun = new THREE.DirectionalLight("white", 1.1);
  sun.position.set(0.3, -0.55, 0.8);
  scene.add(sun, new THREE.AmbientLight("white", 2.0));
  const meshes = elements.map((element, index) => element.body && meshOf(element, index));
  const bounds = new THREE.Box3();
  for (const mesh of meshes.filter(Boolean)) {
    scene.add(mesh);
    bounds.union(mesh.geometry.boundingBox);
  }

  const reach = Math.max(bounds.getSize(new THREE.Vector3()).length(), 1);
  const camera = new THREE.PerspectiveCamera(40, 1, reach / 100, reach * 20);
  camera.up.set(0, 0, 1);
  const controls = new THREE.OrbitControls(camera, renderer.domElement);
  bounds.getCenter(controls.target);
  camera.position.set(0.45, -0.85, 0.7).multiplyScalar(1.15 * reach).add(controls.target);
  controls.update();

  const draw = () => renderer.render(scene, camera);
  controls.addEventListener("change", draw);
  new ResizeObserver(() => {
    if (!container.clientWidth) return;
    renderer.setSize(container.clientWidth, container.clientHeight);
    camera.aspect = container.clientWidth / container.clientHeight;
    camera.updateProjectionMatrix();
    draw();
  }).observe(container);

  let pressedAt = [0, 0];
  renderer.domElement.addEventListener("pointerdown", (event) => (pressedAt = [event.x, event.y]));
  renderer.domElement.addEventListener("click", (event) => {
    if (Math.hypot(event.x - pressedAt[0], event.y - pressedAt[1]) > 4) return;
    const ray = new THREE.Raycaster();
    const x = (2 * event.offsetX) / container.clientWidth - 1;
    ray.setFromCamera(new THREE.Vector2(x, 1 - (2 * event.offsetY) / container.clientHeight), camera);
    const [hit] = ray.intersectObjects(meshes.filter((mesh) => mesh?.visible), false);
    onPick(hit ? hit.object.userData.index : null);
  });

  // With a selection, all but its path to the ground turns to glass.
  return function show(isShown, selected, route) {
    meshes.forEach((mesh, index) => {
      if (!mesh) return;
      const isGlass = route.size > 0 && !route.has(index);
      const lines = mesh.children[0].material;
      mesh.visible = isShown(index);
      mesh.material.opacity = isGlass ? 0.07 : 1;
      mesh.material.depthWrite = !isGlass;
      mesh.material.emissive.set(index === selected ? "#0a2a70" : "black");
      lines.opacity = isGlass ? 0.12 : 1;
      lines.color.set(route.has(index) ? "#0a50dc" : "#3b444d");
      mesh.renderOrder = mesh.children[0].renderOrder = Number(isGlass);
    });
    draw();
  };
}

function meshOf({ body, colour }, index) {
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  const corners = Float32Array.from(
    new Uint16Array(bytes(body.corners)),
    (step, at) => body.low[at % 3] + (step / 65535) * body.size[at % 3],
  );
  const indices = new (body.large ? Uint32Array : Uint16Array)(bytes(body.indices));
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.BufferAttribute(corners, 3));
  geometry.setIndex(new THREE.BufferAttribute(indices, 1));
  geometry.computeBoundingBox();
  const material = new THREE.MeshLambertMaterial({
    color: colour, flatShading: true, side: THREE.DoubleSide, transparent: true,
    polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
  });
  const mesh = new THREE.Mesh(geometry, material);
  mesh.userData.index = index;
  const edges = new THREE.EdgesGeometry(geometry, 30);
  mesh.add(new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ transparent: true })));
  return mesh;
}
