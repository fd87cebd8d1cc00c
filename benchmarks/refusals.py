"""How soon oversized input is refused, under a cap on memory: `python -m benchmarks.refusals`."""

from tools.oversized import CAP_MB, outcomes

TARGET_SECONDS = 1


def main() -> None:
    found = outcomes()
    for name, (said, seconds) in found.items():
        print(f"{name:42} {seconds:6.3f} s  {said[:120]}")
    slowest = max(seconds for _said, seconds in found.values())
    is_met = slowest <= TARGET_SECONDS and all(said.startswith("refused") for said, _seconds in found.values())
    print(f"Slowest: {slowest:.2f} s. Target of {TARGET_SECONDS} s and {CAP_MB} MB: {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
