import asyncio
import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from probdom.app.data import expiry


async def visit_and_leave(script):
    """Whether the session and its file were held while the tab was open, and after it had gone."""
    files = MemoryUploadedFileManager("/upload")
    server = Runtime(RuntimeConfig(str(script), MemoryMediaFileStorage("/media"), files))
    await server.start()
    tab = server.connect_session(expiry._Nobody(), {})
    session = weakref.ref(server._session_mgr.get_session_info(tab).session)
    files.add_file(tab, UploadedFileRec("1", "mine.csv", "text/csv", b"a,b"))
    server.handle_backmsg(tab, BackMsg(app_heartbeat=True))
    watcher = asyncio.create_task(expiry.close_when_gone(server, tab))
    await asyncio.sleep(2 * expiry._GRACE_SECONDS)
    held = [(session() is not None, bool(files.get_files(tab, ["1"])))]
    server.disconnect_session(tab)
    await watcher
    held.append((session() is not None, bool(files.get_files(tab, ["1"]))))
    server.stop()
    await server.stopped
    return held


def test_an_upload_is_freed_on_an_idle_server_once_its_tab_has_gone(tmp_path, monkeypatch):
    assert expiry._GRACE_SECONDS + 3 * expiry._POLL_SECONDS < 120
    monkeypatch.setattr(expiry, "_GRACE_SECONDS", 0.2)
    monkeypatch.setattr(expiry, "_POLL_SECONDS", 0.1)
    monkeypatch.setattr(Runtime, "_instance", None)
    (tmp_path / "app.py").touch()
    gc.disable()
    try:
        # The browser tests leave an event loop running in the main thread.
        with ThreadPoolExecutor() as pool:
            held = pool.submit(asyncio.run, visit_and_leave(tmp_path / "app.py")).result()
    finally:
        gc.enable()
    assert held == [(True, True), (False, False)]
