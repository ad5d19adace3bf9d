"""Where is that study?"""

from dashboard.topics.library.own_work import own_work_panel
from dashboard.widgets import layout

layout.answer("Your work")
own_work_panel()
