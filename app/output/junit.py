"""A report as JUnit XML: one test case for each result."""

from collections import Counter
from xml.etree import ElementTree

from ..results.exit_codes import ExitCode
from ..results.verdicts import Result, Verdicts
from ..results.wording import counted, one_line
from .text import by_mechanism, explanation, label


def _name_of(result: Result) -> str:
    """A CI service follows a test by its name, so in every market it counts "bidders"."""
    return result.title.replace(result.crowd, counted(result.bidders, "bidder"), 1)


def report_junit(report: Verdicts) -> str:
    root = ElementTree.Element("testsuites", name="bidproof")
    for results in by_mechanism(report):
        statuses = Counter(map(report.status, results))
        name = one_line(results[0].mechanism)
        suite = ElementTree.SubElement(
            root,
            "testsuite",
            name=name,
            tests=str(len(results)),
            failures=str(statuses[ExitCode.REFUTED]),
            errors=str(statuses[ExitCode.INCONCLUSIVE] + statuses[ExitCode.FAULT]),
            time=f"{sum(result.seconds for result in results):.3f}",
        )
        for result in results:
            case = ElementTree.SubElement(
                suite,
                "testcase",
                classname=name,
                name=one_line(_name_of(result)),
                time=f"{result.seconds:.3f}",
            )
            status, text = report.status(result), explanation(report, result)
            if status is not ExitCode.OK:
                tag = "failure" if status is ExitCode.REFUTED else "error"
                ElementTree.SubElement(case, tag, message=label(result)).text = text
            ElementTree.SubElement(case, "system-out").text = f"{label(result)}\n{text}".strip()
    if report.interrupted:
        suite = ElementTree.SubElement(root, "testsuite", name="bidproof", tests="1", errors="1")
        case = ElementTree.SubElement(
            suite, "testcase", classname="bidproof", name="the whole check"
        )
        ElementTree.SubElement(case, "error", message="interrupted")
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=False) + "\n"
