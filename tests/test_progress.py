from itertools import count

from voiceapp.progress import with_time_left


def test_long_work_reports_the_time_left_now_and_then():
    reports = []
    assert list(with_time_left(range(150), 150, reports.append, count().__next__)) == list(range(150))
    assert reports[:2] == ["5 of 150, about 2 min left", "35 of 150, about 115 s left"]
    assert len(reports) == 5
