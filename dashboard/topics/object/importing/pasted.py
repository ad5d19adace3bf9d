import streamlit as st

from dashboard.topics.object.importing.incoming import Incoming
from engine.tables import Book, column_named


def begin_import(name: str, data: bytes) -> None:
    st.session_state["import incoming"] = Incoming(
        name, data, column_named, Book(data, column_named)
    )
