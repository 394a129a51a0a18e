"""Hand the version, licence and dependencies in settings.ini to setuptools."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import setup

parser = ConfigParser()
parser.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = parser["DEFAULT"]

setup(
    version=settings["version"],
    license_expression=settings["license"],
    install_requires=settings["requirements"].split(),
    extras_require={
        "book": (book := settings["book_requirements"].split()),
        "dask": (dask := settings["dask_requirements"].split()),
        "dev": settings["dev_requirements"].split() + book + dask,
    },
)
