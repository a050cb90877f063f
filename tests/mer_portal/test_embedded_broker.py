from kombu import Connection

from mer_portal import embedded_broker


def test_a_reader_never_meets_a_message_that_is_still_being_written(tmp_path, monkeypatch):
    folders = {name: str(tmp_path) for name in ("data_folder_in", "data_folder_out", "control_folder")}
    seen_while_writing, serialise = [], embedded_broker.dumps

    def watched(payload):
        seen_while_writing.append(list(tmp_path.glob("*.msg")))
        return serialise(payload)

    monkeypatch.setattr(embedded_broker, "dumps", watched)
    with Connection(transport="mer_portal.embedded_broker:Transport", transport_options=folders) as broker:
        queue = broker.SimpleQueue("work")
        queue.put({"job": "ñ"})
        message = queue.get_nowait()
        message.ack()  # Or closing would put it back.
        assert message.payload == {"job": "ñ"}
    assert seen_while_writing == [[]]
    assert not list(tmp_path.glob("*.draft"))
