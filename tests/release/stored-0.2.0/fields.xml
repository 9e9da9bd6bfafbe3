<?xml version="1.0" encoding="UTF-8"?>
<corpus>
<text id="speakers" Age_x0020_group="20, or &lt;over&gt; &amp; &quot;so&quot; on">
<p>
<s n="1" speaker="Jo" start_time="00:00:01.000" end_time="00:00:02.000"><w pos="AT" lemma="the">The</w> <w pos="NN2" lemma="fare">fares</w> <w pos="VVI" lemma="went">went</w> <w pos="RP" lemma="up">up</w><w pos="." lemma=".">.</w></s>
</p>
<p>
<s n="2" speaker="Al Lee" start_time="00:00:03.000" end_time="00:00:04.000"><w pos="PPIS2" lemma="we">We</w> <w pos="VVD" lemma="walk">walked</w><w pos="." lemma=".">.</w></s>
</p>
</text>
</corpus>
