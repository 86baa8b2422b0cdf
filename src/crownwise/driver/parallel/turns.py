"""The netCDF library is not safe in threads, so the runs in one process take turns at all but their kernels."""

import threading

ONE_AT_A_TIME = threading.Lock()


class Meanwhile:
    """Lets another run have its turn, for a run that holds the lock."""

    def __enter__(self) -> None:
        ONE_AT_A_TIME.release()

    def __exit__(self, *error: object) -> None:
        ONE_AT_A_TIME.acquire()
