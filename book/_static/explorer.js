// Steers each explorer through the frames that were drawn when the book was built.
document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".explorer")) {
    const frames = JSON.parse(explorer.dataset.frames);
    const controls = [...explorer.querySelectorAll("input, select")];
    const image = explorer.querySelector("img");

    const update = () => {
      let index = 0;
      for (const control of controls) {
        const texts = control.dataset.texts && JSON.parse(control.dataset.texts);
        index = index * (texts || control.options).length + Number(control.value);
        if (texts) {
          control.setAttribute("aria-valuetext", texts[control.value]);
          control.nextElementSibling.textContent = texts[control.value];
        }
      }
      image.src = frames[index];
    };

    // Fetch the other frames only once the reader shows interest, and behind the one in view.
    const fetchAll = () => {
      for (const src of frames) Object.assign(new Image(), { fetchPriority: "low", src });
    };
    explorer.addEventListener("input", update);
    explorer.addEventListener("input", fetchAll, { once: true });
    for (const control of controls) control.disabled = false;
    update();
  }
});
