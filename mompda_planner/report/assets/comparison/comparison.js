// The page of two fronts has a picture and tables, and only the tables depend on its width.

onNewLayout(() => {});
fitTables();
