from tests.samples import SAMPLES


def test_each_language_has_a_cell_magic_with_its_own_stack(fresh_kernel):
    kernel = fresh_kernel("python3")
    assert kernel.run("%load_ext esokernel").ok
    for name, sample in SAMPLES.items():
        kernel.run(f"%%{name}\n{sample.ten}")
    for name, sample in SAMPLES.items():
        failed = kernel.run(f"%%{name}\n{sample.fails}")
        assert "^" in failed.error and "Traceback" not in failed.error
        assert kernel.run(f"%%{name}\n{sample.five}\n{sample.add}").values[0] == sample.shown[15]
    assert kernel.run("%%milkyway\n¢!", answers=["hi"]).stdout == "hi\n"
    assert "%input" in kernel.run("%%milkyway\n¢", allow_stdin=False).error
    assert kernel.run("%%gillian %reset\n2{A}").values == ["2"]
