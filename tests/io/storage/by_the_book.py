"""A second reader of the formats, written from docs/storage.md alone, without unsicher."""

import hashlib
import json
import struct

import numpy as np


def array(found, kind=float):
    if isinstance(found, dict):
        return np.array([kind(each) for each in found["data"]], dtype=kind).reshape(found["shape"])
    return np.array([kind(each) for each in found] if isinstance(found, list) else kind(found), dtype=kind)


def checksum(source):
    value = array(source["value"])
    defaults = {"factor": [], "dof": "inf", "widening": 1, "limit": [], "neglected": []}
    parts = [value, np.broadcast_to(array(source["u"]), value.shape)]
    parts += [array(source.get(field, default)) for field, default in defaults.items()]
    facts = [source["id"], value.shape, source.get("unit"), source.get("units"), source.get("distribution", "normal")]
    facts += [source.get(mark, False) for mark in ("systematic", "joint", "counts")] + [[part.size for part in parts]]
    facts += [source["pool"]] if "pool" in source else []
    message = json.dumps(facts, sort_keys=True, separators=(",", ":")).encode()
    for number in (number for part in parts for number in part.ravel().tolist()):
        message += struct.pack("<Q", 0x7FF8000000000000) if number != number else struct.pack("<d", number or 0.0)
    return hashlib.sha256(message).hexdigest()[:32]


def parts(item):
    """The two measurement records of a complex item."""
    return [item["complex"][part]["measurement"] for part in ("real", "imag")]


def covariance(document, measurements):
    """Of all elements of these measurement records, one after the other."""
    roots = {number: _root(source) for number, source in enumerate(document["sources"]) if "id" in source}
    width = sum(root.shape[1] for root in roots.values())
    deviations, start = {"source": [], "shared": []}, 0
    for number, source in enumerate(document["sources"]):
        if "same_as" in source:
            deviations["source"].append(deviations["source"][source["same_as"]])
        else:
            root = roots[number]
            deviations["source"].append(np.pad(root, [(0, 0), (start, width - start - root.shape[1])]))
            start += root.shape[1]
    for entry in document["shared"]:
        if "transform" in entry:
            deviations["shared"].append(_transformed(entry, _sum(entry["terms"], entry["shape"], deviations, width)))
            continue
        inputs = np.vstack([deviations["source"][number] for number in entry["sources"]])
        deviations["shared"].append(_matrix(entry["matrix"]) @ inputs)
    root = np.vstack([_deviations(measurement, deviations, width) for measurement in measurements])
    return root @ root.T


def _root(source):
    u = np.broadcast_to(array(source["u"]), array(source["value"]).shape).ravel()
    return u[:, None] * (array(source["factor"]) if "factor" in source else np.eye(u.size))


def _matrix(found):
    if "rows" not in found:
        return array(found)
    matrix = np.zeros(found["shape"])
    np.add.at(matrix, (array(found["rows"], int), array(found["columns"], int)), array(found["data"]))
    return matrix


def _transformed(entry, lanes):
    count = entry["shape"][1]
    j = np.arange(count)
    if entry["transform"] == "running_sum":
        matrix = np.tri(count)
    elif entry["transform"] == "fourier":
        angles = 2 * np.pi * np.outer(np.arange(entry["length"] // 2 + 1), j) / entry["length"]
        matrix = np.stack([np.cos(angles), -np.sin(angles)], axis=1).reshape(-1, count)
    elif entry["transform"] == "convolution":
        kernel = array(entry["kernel"])
        matrix = kernel[:, (np.arange(kernel.shape[1])[:, None] - j) % kernel.shape[1]]
    else:
        matrix = _matrix(entry["matrix"])
    return (matrix @ lanes).reshape(-1, lanes.shape[-1])


def _deviations(measurement, deviations, width):
    value = array(measurement["value"])
    return _sum(measurement["terms"], value.shape, deviations, width).reshape(value.size, width)


def _sum(terms, shape, deviations, width):
    total = np.zeros((*shape, width))
    for term in terms:
        kind = "source" if "source" in term else "shared"
        numbers = deviations[kind][term[kind]]
        index = np.arange(len(numbers)).reshape(term["all"]) if "all" in term else array(term.get("index", 0), int)
        total += array(term["coefficient"])[..., None] * numbers[index]
    return total
