// Keeps what is being typed from being overtaken or lost.
//
// A field is sent to the server only when it loses the focus. So a download, a confirmation or a key that stands for
// one waits until the page has caught up, and leaving the page asks first while there is work in no downloaded report.

// An edit that changed nothing starts no run, so the wait for one is bounded.
const LONGEST_WAIT_FOR_A_RUN_MS = 3000;
const STATE = "data-test-script-state";
const CLOSE = '[class*="st-key-close-"]';
const HELD = `.stElementContainer:is(:has(.stDownloadButton), [class*="st-key-confirm-"], ${CLOSE})`;
// With Alt. By the key's place and not its letter, so that they work on a Russian keyboard too.
const KEYS = {
  KeyS: ".st-key-pdf-shortcut button",
  KeyY: '[class*="st-key-confirm-"] button',
  ArrowDown: ".patients [aria-current] + a",
  ArrowUp: ".patients a:has(+ [aria-current])",
};

const pause = (ms) => new Promise((done) => setTimeout(done, ms));
// Streamlit draws a button that has a tooltip twice, and hides one.
const visible = (selector) => [...document.querySelectorAll(selector)].find((element) => element.offsetParent);

function listen(app, page) {
  const running = () => app.getAttribute(STATE) !== "notRunning";
  let edited = false;
  const typed = (event) => event.target.matches("textarea, input:not([type=file], [type=checkbox])");
  document.addEventListener("input", (event) => (edited ||= typed(event)), true);
  new MutationObserver(() => running() && (edited = false)).observe(app, { attributeFilter: [STATE] });

  async function caughtUp() {
    const deadline = Date.now() + LONGEST_WAIT_FOR_A_RUN_MS;
    while (running() || (edited && Date.now() < deadline)) await pause(50);
    edited = false;
  }

  // The run may replace the button by one with the same key. A button for another ECG or other numbers has another key.
  function selectorOf(holder) {
    const key = [...holder.classList].find((name) => name.startsWith("st-key-"));
    return key && `.${CSS.escape(key)} button`;
  }

  // A download starts no run, but it changes what counts as saved. Its button is disabled while the file is made.
  async function reportDownload(selector) {
    do await pause(500);
    while (visible(selector)?.disabled);
    await pause(500);
    page.downloaded();
  }

  async function hold(click) {
    const holder = click.target.closest?.("button")?.closest(HELD);
    const selector = holder && selectorOf(holder);
    if (!selector) return;
    // The second half of a double click would close the next patient.
    if (click.detail > 1 && holder.matches(CLOSE)) return click.stopPropagation();
    if (click.isTrusted && (edited || running())) {
      click.stopPropagation();
      await caughtUp();
      visible(selector)?.click();
    } else if (page.unsaved && holder.querySelector(".stDownloadButton")) {
      reportDownload(selector);
    }
  }
  document.addEventListener("click", hold, true);

  async function press(key) {
    const opensList = key.code.startsWith("Arrow") && key.target.matches?.("[role=combobox]");
    if (!key.altKey || key.ctrlKey || key.metaKey || key.shiftKey || !(key.code in KEYS) || opensList) return;
    key.preventDefault();
    const holder = visible(KEYS[key.code])?.closest(HELD);
    if (edited) document.activeElement.blur();
    await caughtUp();
    visible(holder ? selectorOf(holder) : KEYS[key.code])?.click();
  }
  document.addEventListener("keydown", press, true);

  window.addEventListener("beforeunload", (leaving) => {
    if (!page.unsaved && !edited) return;
    document.activeElement.blur();
    leaving.preventDefault();
  });
}

export default function ({ data, setTriggerValue }) {
  const app = document.querySelector(`[${STATE}]`);
  if (!app) return;
  if (!app.typing) listen(app, (app.typing = {}));
  Object.assign(app.typing, { unsaved: data.unsaved, downloaded: () => setTriggerValue("downloaded", true) });
}
