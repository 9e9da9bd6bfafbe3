<?xml version="1.0" encoding="UTF-8"?>
<corpus>
<text id="first talk" topic="buses &lt;late&gt;" Age_x0020_group="under 20">
<p>
<s n="1"><w pos="PPIS2" lemma="we">We</w> <w pos="VV0" lemma="ca">ca</w><w pos="XX" lemma="not">n't</w> <w pos="VVI" lemma="wait">wait</w> <w pos="-" lemma="&amp;">&amp;</w> <w pos="NN1" lemma="see">see</w><w pos="." lemma=".">.</w></s>
</p>
</text>
<text id="007" topic="=1+1" Age_x0020_group="20, or over">
<p>
<s n="1"><w pos="&quot;" lemma="“">“</w><w pos="NN1" lemma="café">Café</w><w pos="," lemma=",">,</w><w pos="&quot;" lemma="”">”</w> <w pos="VVI" lemma="she">she</w> <w pos="RL" lemma="said">said</w><w pos="." lemma=".">.</w></s>
</p>
</text>
</corpus>
