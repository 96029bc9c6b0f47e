from explorer.session.address import read_address


def test_cancel_keeps_a_set_even_just_after_a_new_time_limit_has_restarted_the_search(solver):
    solver.start(read_address("network=er:n=800,c=10&method=best&time_limit=500").request)
    solver.finish(until=lambda: solver.trace)
    solver.change(time_limit=600.0)
    solver.job.cancel()
    solver.finish()
    assert solver.result.request.scenario["time_limit"] == 600 and solver.result.recording.run.dominating
