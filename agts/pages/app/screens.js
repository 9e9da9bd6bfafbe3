// The screens. Each module calls `addScreen`, and the tabs of a step are in this order.

import "./texts.js";
import "./read.js";
import "./search.js";
import "./count.js";
import "./collocates.js";
import "./lists.js";
import "./profile.js";
import "./audit.js";
import "./register.js";
