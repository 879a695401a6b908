"""Talking to a console over HTTP, and driving its page."""

import http.client
import json

from processes import wait_until

TOKEN = "s3cret+/="
HOSTILE = '<img src=x onerror="document.title=1">'

ENTER = "\ue007"  # WebDriver's code for the key. Firefox presses no button for a newline


def ask(port, method, path, body=None, token=TOKEN, **headers):
    """Return the status, the body, parsed if it is JSON, and the headers."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    data = json.dumps(body) if isinstance(body, list | dict) else body
    try:
        connection.request(method, path, data, headers)
        response = connection.getresponse()
        text = response.read().decode()
    finally:
        connection.close()
    is_json = "json" in response.getheader("Content-Type", "")
    return response.status, json.loads(text) if is_json else text, response.headers


class Page:
    """`wait` also serves whatever else must run meanwhile."""

    def __init__(self, browser, wait=wait_until):
        self.browser, self._wait = browser, wait

    def wait(self, condition):
        try:
            return self._wait(condition)
        except AssertionError:
            print("--- The page:", self.browser.execute_script("return document.body.innerText"))
            raise

    def control(self, selector):
        """Wait until an element can be used. The topics behind a page arrive in any order."""
        element = self.browser.find_element("css selector", selector)
        self.wait(lambda: element.is_displayed() and element.is_enabled())
        return element

    def text(self, selector):
        return self.browser.execute_script(
            "return document.querySelector(arguments[0])?.textContent ?? ''", selector
        )

    def value(self, selector):
        return self.control(selector).get_property("value")

    def shows(self, selector, words):
        self.wait(lambda: words in self.text(selector))

    def pick(self, name):
        self.wait(lambda: self._find(name))

    def act(self, words):
        """Press one of the picked task's or robot's buttons."""
        self.shows("#story-actions", words)
        buttons = self.browser.find_elements("css selector", "#story-actions button")
        next(button for button in buttons if words in button.text).send_keys(ENTER)

    def _find(self, name):
        """The page may not have heard of it yet."""
        self.control("#find").clear()
        self.control("#find").send_keys(name)
        return self.text("#story:not([hidden]) h2").endswith(f" {name}")

    def fill(self, form, **values):
        for name, value in values.items():
            field = self.control(f"#{form}-form [name={name}]")
            field.clear()
            field.send_keys(str(value))
