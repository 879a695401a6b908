// Announces one task with the C++ messages, and checks the plan. It uses rcl: rclcpp has no wheel.

#include <rcl/rcl.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mompda_planner/msg/depot.hpp>
#include <mompda_planner/msg/plan.hpp>
#include <mompda_planner/msg/task_array.hpp>
#include <rosidl_typesupport_cpp/message_type_support.hpp>
#include <thread>

namespace msg = mompda_planner::msg;
using rosidl_typesupport_cpp::get_message_type_support_handle;

void check(rcl_ret_t result) {
  if (result != RCL_RET_OK) std::exit(1);
}

template <class Message>
void latch(const rcl_node_t& node, const char* topic, const Message& message) {
  rcl_publisher_t publisher = rcl_get_zero_initialized_publisher();
  rcl_publisher_options_t options = rcl_publisher_get_default_options();
  options.qos.durability = RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL;
  check(rcl_publisher_init(&publisher, &node, get_message_type_support_handle<Message>(), topic,
                           &options));
  check(rcl_publish(&publisher, &message, nullptr));
}

int main() {
  rcl_init_options_t init = rcl_get_zero_initialized_init_options();
  check(rcl_init_options_init(&init, rcl_get_default_allocator()));
  rcl_context_t context = rcl_get_zero_initialized_context();
  check(rcl_init(0, nullptr, &init, &context));
  rcl_node_t node = rcl_get_zero_initialized_node();
  rcl_node_options_t node_options = rcl_node_get_default_options();
  check(rcl_node_init(&node, "cpp_announcer", "", &context, &node_options));

  msg::Depot depot;
  depot.id = "base", depot.robot_count = 1, depot.ability = 2, depot.speed = 1;
  latch(node, "depots", depot);
  msg::TaskArray tasks;
  msg::Task& task = tasks.tasks.emplace_back();
  task.id = "leak", task.position.x = 10, task.demand = 6;
  latch(node, "tasks", tasks);

  rcl_subscription_t plans = rcl_get_zero_initialized_subscription();
  rcl_subscription_options_t options = rcl_subscription_get_default_options();
  options.qos.durability = RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL;
  check(rcl_subscription_init(&plans, &node, get_message_type_support_handle<msg::Plan>(), "plan",
                              &options));
  msg::Plan plan;
  for (int look = 0; look < 3000 && rcl_take(&plans, &plan, nullptr, nullptr) != RCL_RET_OK; ++look)
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  std::printf("A C++ node heard a plan of %g s\n", plan.makespan);
  std::fflush(stdout);
  std::_Exit(plan.makespan == 10 + 6 / 2 ? 0 : 1);
}
