"""The Streamlit app over the engine. Nothing in this package is a public interface."""
