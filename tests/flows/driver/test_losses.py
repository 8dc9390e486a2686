from flows.driver.losses import Losses


def test_a_job_costs_one_line_and_no_cell_is_counted_twice():
    lines = []
    losses = Losses(lines.append)
    for cell in ("a", "b", "a"):
        losses.add(cell)
    for _ in range(2):
        losses.report()
    assert [line.partition(" will go on elsewhere")[0] for line in lines] == ["2 cells", "a"]
