// What the app's controls do in the browser. Text is only ever set as text.
//
//   data-send="id"   sets the Shiny input `id` when pressed or changed: to its value, or with data-of to {of, value}
//   data-confirm     asks first
//   data-clear       empties that upload's box
//   data-step        goes to that step
//   data-play        moves that slider a stop at a time, as fast as data-figure is drawn

$(function () {
  "use strict";

  const byId = (id) => document.getElementById(id);
  const isShown = (element) => element !== null && element.offsetParent !== null;

  function send(control) {
    const { send: id, of } = control.dataset;
    const value = of === undefined ? control.value : { of: of, value: control.value };
    Shiny.setInputValue(id, value, { priority: "event" });
  }

  $(document).on("click", "button[data-send]", function () {
    if (this.dataset.confirm === undefined || window.confirm(this.dataset.confirm)) send(this);
  });
  $(document).on("change", "select[data-send], input[type=radio][data-send]", function () {
    send(this);
  });

  $(document).on("click", "button[data-clear]", function () {
    const upload = byId(this.dataset.clear);
    $(upload).closest(".input-group").find("input[readonly]").val("");
    byId(upload.id + "_progress").style.visibility = "hidden";
    upload.focus();
  });

  // Sliders

  function showValue(slider) {
    const { last, unit } = slider.dataset;
    const words = last !== undefined && slider.value === slider.max ? last : slider.value + unit;
    slider.setAttribute("aria-valuetext", words);
    slider.previousElementSibling.textContent = words;
  }

  function keepInOrder(slider) {
    const [low, high] = $(slider).closest(".app-range").find("input");
    if (low === undefined || Number(low.value) <= Number(high.value)) return;
    const other = slider === low ? high : low;
    other.value = slider.value;
    showValue(other);
  }

  // A slider is sent once it rests, so that runs do not queue up behind it.
  $(document).on("input", "input[type=range][data-send]", function () {
    showValue(this);
    keepInOrder(this);
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => send(this), 120);
  });

  // The pyramid's player

  let playing = null;

  function stop() {
    playing.textContent = "Play";
    playing = null;
  }

  function showYear(slider, year) {
    slider.value = year;
    showValue(slider);
    send(slider);
  }

  function playOn() {
    if (playing === null) return;
    const slider = byId(playing.dataset.play);
    if (!isShown(playing) || slider.value === slider.max) return stop();
    showYear(slider, Number(slider.value) + 1);
  }

  $(document).on("click", "button[data-play]", function () {
    if (playing === this) return stop();
    const slider = byId(this.dataset.play);
    playing = this;
    this.textContent = "Pause";
    if (slider.value === slider.max) showYear(slider, slider.min);
    else playOn();
  });

  // Steps

  $(document).on("click", "button[data-step]", function () {
    document.querySelector(`#step a[data-value="${this.dataset.step}"]`).click();
  });

  // Focus that was on something now hidden or gone goes to the heading in view.
  function rescueFocus() {
    const focused = document.activeElement;
    if (focused !== document.body && (isShown(focused) || focused.closest("#step"))) return;
    const heading = $("h2").get().find(isShown);
    if (heading !== undefined) heading.focus();
  }

  $(document).on("shown.bs.tab", "#step", function () {
    window.scrollTo(0, 0);
    rescueFocus();
  });

  // Outputs

  function markField(feedback) {
    const error = feedback.querySelector(".app-error");
    const controls = $(feedback).parent().find("input:not([readonly]), select");
    controls.attr("aria-invalid", error ? "true" : null).attr("aria-describedby", error ? feedback.id : null);
    if (!isShown(error)) return;
    if (controls.length > 0) controls[0].focus({ preventScroll: true });
    error.scrollIntoView({ block: "nearest" });
  }

  $(document).on("shiny:value", function (event) {
    const output = event.target;
    const focused = document.activeElement;
    const hadFocus = output !== document && output.contains(focused);
    if (playing !== null && event.name === playing.dataset.figure) setTimeout(playOn, 150);
    if (event.name === "policies-is_editing") {
      setTimeout(() => {
        window.scrollTo(0, 0);
        if (isShown(byId("policies-form-rows")) || isShown(byId("policies-cards"))) rescueFocus();
      }, 50);
    }
    // An output that is drawn again keeps the keyboard's place in it.
    setTimeout(function () {
      if ($(output).hasClass("app-feedback")) markField(output);
      if (!hadFocus || focused.isConnected) return;
      const twin = focused.id ? byId(focused.id) : output.querySelector(`[data-send="${focused.dataset.send}"]`);
      if (twin !== null) twin.focus();
    }, 50);
  });

  let busy = null;
  $(document).on("shiny:busy shiny:idle", function (event) {
    clearTimeout(busy);
    $(".app-busy").text("");
    if (event.type === "shiny:busy") busy = setTimeout(() => $(".app-busy").text("Working\u2026"), 600);
  });

  $(document).on("shiny:disconnected", function () {
    $("<div class='app-alert app-error app-lost' role='alert'>")
      .text("The app has stopped, or the connection to it is lost. Reload the page to begin again.")
      .appendTo(document.body);
  });

  // Shiny's box for the chosen file's name is no control.
  $(".input-group > input[readonly]").attr({ tabindex: "-1", "aria-label": "Chosen file" });
  // Shiny puts the real file input far above the page, where focusing it would scroll to.
  $("input[type=file]").attr("style", "position: absolute; inset: 0; opacity: 0; width: 100%; cursor: pointer;");
});
