// The operator's orders to robots: the form, which shows the cost first, and those that stand.

const ORDER_VERBS = { pin: "Pin it", recall: "Recall it", hold: "Hold it", out_of_service: "Take it out of service", release: "Release it" };

function orderOf(state, robot) {
  return state.orders.find((order) => order.robot === robot);
}

// What a cost depends on. One that is shown is worked out again when this changes.
function situation(state) {
  return `${state.plan?.revision} ${state.tasks.length}`;
}

let refreshOrderCost = () => {};

// Nothing can be confirmed until the planner has said what the chosen order costs.
function orderRobot(state, robot, kind) {
  if (!state.online) return;
  const [form, standing, agree] = [byId("order-form").elements, orderOf(state, robot), byId("order-send")];
  const chosen = () => ({ robot, order: form.order.value, task: form.order.value === "pin" ? form.task.value : "" });

  let pricedFor = null; // the situation of the cost that is shown

  function preview() {
    const asked = (agree.asked = chosen());
    pricedFor = null;
    byId("order-task").hidden = asked.order !== "pin";
    [agree.disabled, agree.textContent, byId("order-error").textContent] = [true, ORDER_VERBS[asked.order] ?? "Confirm", ""];
    const missing = !asked.order ? "Choose an order to see what it costs." : asked.order === "pin" && !asked.task ? "Choose a task to see what it costs." : "";
    byId("order-cost").textContent = missing || "Working out what it costs…";
    if (!missing) showCost(asked);
  }

  async function showCost(asked) {
    const present = situation(state);
    pricedFor = null;
    const answer = await request("order_robot", { ...asked, preview: true }).catch((error) => error);
    if (agree.asked !== asked) return;
    pricedFor = present;
    const failed = answer instanceof Error;
    byId("order-cost").textContent = failed ? "" : fullSentence(answer.message);
    byId("order-error").textContent = failed ? fullSentence(answer.message) : "";
    // Only the planner's refusal bars an order. One whose cost is slow to find may still be urgent.
    agree.disabled = failed && answer.status !== 504;
  }

  refreshOrderCost = () => {
    if (byId("order-dialog").open && pricedFor !== null && pricedFor !== situation(state)) showCost(agree.asked);
  };
  byId("order-title").textContent = `Give ${robot} an order`;
  byId("order-standing").textContent = standing ? `It is ${standing.text}. A new order replaces that.` : "";
  byId("order-release").hidden = !standing;
  byId("order-form").reset();
  form.task.replaceChildren(new Option("", ""), ...state.tasks.map((task) => new Option(task.id, task.id)));
  if (kind) form.order.value = kind;
  byId("order-form").onchange = preview;
  byId("order-form").onsubmit = (event) => {
    event.preventDefault();
    if (!agree.disabled) submit("order_robot", chosen(), "order");
  };
  byId("order-dialog").showModal();
  preview();
}

function showOrders(state) {
  refreshOrderCost();
  byId("orders-part").hidden = state.orders.length === 0;
  const release = (order) => action("Release…", () => orderRobot(state, order.robot, "release"));
  fillRows("orders", state.orders.map((order) => ({ key: order.robot, cells: [thing("robot", order.robot), sentence(order.text), ago(state, order.since), release(order)] })));
}
