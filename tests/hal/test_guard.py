"""The guard by itself, where a driver's tests cannot tell."""

from rohm_backlight.hal.guard import Guard


def test_a_request_that_interrupts_a_queued_one_waits_too():
    guard, done = Guard(), []

    def request(depth):
        if depth < 2:
            guard.call(request, depth + 1)
        done.append(depth)

    guard.call(request, 0)
    assert done == [0, 1, 2]


def test_one_who_barges_in_is_hurried_and_the_interrupted_call_is_not():
    guard, hurried = Guard(), []

    def call(_):
        guard.barge_in(lambda: hurried.append(guard.hurried()))
        hurried.append(guard.hurried())

    guard.call(call, None)
    assert hurried == [True, False]
