using MongoRepositories.Migrations;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    public Task MigrateAsync(CancellationToken cancellationToken = default) => MigrationRunner.RunAsync(scope, new(), cancellationToken);
}
