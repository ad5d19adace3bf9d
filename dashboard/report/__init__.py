"""The workbook and the HTML report, made of the same sentences, figures and charts as the pages."""
