"""The core rules of RFC 5234, which every file may use."""

CORE = {
    name.lower(): f"{name} = {body}"
    for name, body in {
        "ALPHA": "%x41-5A / %x61-7A",
        "DIGIT": "%x30-39",
        "HEXDIG": 'DIGIT / "A" / "B" / "C" / "D" / "E" / "F"',
        "BIT": '"0" / "1"',
        "SP": "%x20",
        "HTAB": "%x09",
        "WSP": "SP / HTAB",
        "CR": "%x0D",
        "LF": "%x0A",
        "CRLF": "CR LF",
        "LWSP": "*(WSP / CRLF WSP)",
        "DQUOTE": "%x22",
        "VCHAR": "%x21-7E",
        "CTL": "%x00-1F / %x7F",
        "CHAR": "%x01-7F",
        "OCTET": "%x00-FF",
    }.items()
}
