// Talking to the server, and two short ways to make and find elements.
const TOKEN = new URLSearchParams(location.search).get("token");

const byId = (id) => document.getElementById(id);

// Children that are strings become text, and never markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const addressOf = (path, query = {}) => `${path}?${new URLSearchParams({ token: TOKEN, ...query })}`;

// The response to a GET, or to a POST of `body`. Throws the server's refusal, with its `status`.
async function request(address, body, signal) {
  const post = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(address, { ...post, signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("gearcad does not answer. Copy your text, and run gearcad edit again");
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

const ask = async (address, body) => (await request(address, body)).json();

// Each line of a response, as it arrives.
async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", read; !(read = await reader.read()).done; ) {
    const lines = read.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
}

// A preview or a build on the server, and the bar that shows its progress. One runs at a time.
class Job {
  constructor(path, bar, onCancel) {
    Object.assign(this, { path, bar, running: null });
    bar.querySelector("button").addEventListener("click", () => {
      this.stop();
      onCancel();
    });
  }

  stop() {
    this.running?.abort();
    this.running = null;
    this.bar.hidden = true;
    clearInterval(this.clock);
  }

  // `handlers` has a function for each topic of update. Ends any earlier run.
  async run(body, handlers) {
    this.stop();
    const own = (this.running = new AbortController());
    const started = performance.now();
    let step = "Starting";
    const show = () => {
      const seconds = Math.floor((performance.now() - started) / 1000);
      const label = this.bar.querySelector("span");
      if (label.textContent !== step) label.textContent = step;
      label.dataset.time = seconds ? `${seconds} s` : "";
    };
    this.clock = setInterval(show, 1000);
    this.bar.hidden = false;
    show();
    try {
      for await (const line of linesOf(await request(addressOf(this.path), body, own.signal))) {
        if (own.signal.aborted) return;
        const [topic, content] = JSON.parse(line);
        if (topic === "step") step = content;
        else await handlers[topic](content);
        if (!own.signal.aborted) show();
      }
    } catch (error) {
      if (!own.signal.aborted) handlers[error.status ? "fault" : "crash"]({ message: error.message });
    }
    if (this.running === own) this.stop();
  }
}
