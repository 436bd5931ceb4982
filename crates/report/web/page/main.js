// Puts the page together.

const player = new Player();
showNetwork(player);
showPlot(player);
player.views.push(explain);
if (data.choices) showWalk(player, data.choices);
showEndstates(player);
showDistribution();
showRanges();
player.open(data.runs[0]);
