from cpshift.cli.exits import notice
from cpshift.errors import InputError


def warm() -> None:
    """Compile all kernels now, as when building an image, so that no search waits for that."""
    from cpshift.compiled.cache import has_folder
    from cpshift.pricing import warm as pricing
    from cpshift.search import warm as search
    from cpshift.search.dp.engine import walk

    if not has_folder(walk):
        raise InputError("no folder for the kernels' cache can be written: set NUMBA_CACHE_DIR to one that can")
    seconds = search.warm_up(lambda: notice("Compiling the kernels."), pricing.warm_up) + pricing.warm_up()
    print(f"The kernels are compiled, after {seconds:.0f} s." if seconds else "The kernels are compiled already.")
