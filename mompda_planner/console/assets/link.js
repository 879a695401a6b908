// The way to the server: requests, and a socket that comes back by itself.

const RETRY_MS = 1000;
const SILENCE_MS = 8000; // the server pushes at least once a second

const TOKEN_KEY = `token of ${location.pathname}`;
let ownToken = null; // which another tab's link does not change

// A link's token is moved to the browser's storage, so that the address can be passed on without it.
function token() {
  const given = inAddress("token") ?? new URLSearchParams(location.search).get("token");
  ownToken = given ?? ownToken;
  try {
    if (given === null) return ownToken ?? localStorage.getItem(TOKEN_KEY) ?? "";
    localStorage.setItem(TOKEN_KEY, given);
    history.replaceState(null, "", location.pathname + location.hash);
    putInAddress({ token: null });
  } catch {
    // A browser that stores nothing needs the token in the address, to load the page again.
  }
  return ownToken ?? "";
}

// Returns the answer, or throws an error that says why there is none.
async function request(route, body) {
  const options = { method: body === undefined ? "GET" : "POST", headers: { Authorization: `Bearer ${token()}` } };
  options.body = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(`api/${route}`, options).catch(() => {
    throw new Error("the console did not answer");
  });
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

// `onNews` gets the sections that have changed, and `onTrouble` why the page is out of date.
function connect(onNews, onTrouble) {
  const address = new URL("api/socket", location.href);
  address.protocol = location.protocol.replace("http", "ws");
  const bearer = btoa(token().replace(/[^!-~]/g, "?")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const socket = new WebSocket(address, ["mompda", `bearer.${bearer}`]);
  let watchdog = setTimeout(lose, SILENCE_MS);

  async function lose() {
    clearTimeout(watchdog);
    socket.onclose = socket.onmessage = null;
    socket.close();
    onTrouble(null);
    setTimeout(connect, RETRY_MS, onNews, onTrouble);
    // A browser does not tell why a socket was refused, so a plain request asks.
    await request("socket").catch((error) => {
      if (error.status === 401) onTrouble("This link's token is missing or out of date. Open the link that the console logged when it last started.");
      else if ([403, 429, 503].includes(error.status)) onTrouble(`The console refused this page: ${error.message}.`);
    });
  }

  socket.onclose = lose;
  socket.onmessage = async (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, SILENCE_MS);
    try {
      await onNews(JSON.parse(event.data));
    } finally {
      if (socket.readyState === WebSocket.OPEN) socket.send("");
    }
  };
}
