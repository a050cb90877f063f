import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('market', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Revision',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField(db_index=True)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Conciliation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(db_index=True, help_text='DES-2027-01 or DES-2027-01-31.', max_length=20)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField()),
                ('started_at', models.DateTimeField()),
                ('finished_at', models.DateTimeField(null=True)),
                ('revision', models.PositiveBigIntegerField(default=0, help_text='The last one that it saw.')),
                ('price_day_id', models.PositiveBigIntegerField(default=0, help_text='The last predispatch that it saw.')),
                ('depends_from', models.DateField(help_text='Before `first_day` if it looked for a historical average.')),
                ('held_count', models.PositiveIntegerField(default=0)),
                ('held_areas', models.JSONField(default=list, help_text='Those with something to mend.')),
                ('totals', models.JSONField(default=dict, help_text='By area.')),
                ('sha256', models.CharField(blank=True, help_text="Of its days' documents.", max_length=64)),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('started_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='ConciliatedDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField(db_index=True)),
                ('totals', models.JSONField(help_text='By area.')),
                ('held_periods', models.JSONField()),
                ('fault_periods', models.JSONField()),
                ('detail', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('conciliation', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='days', to='deviations.conciliation')),
            ],
            options={
                'ordering': ['day'],
            },
        ),
        migrations.CreateModel(
            name='Disturbance',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('title', models.CharField(max_length=200, verbose_name='title')),
                ('occurred_at', models.DateTimeField()),
                ('published_at', models.DateTimeField(blank=True, help_text='To every national operator.', null=True)),
                ('observations', models.TextField(blank=True, help_text="The EOR's, published with the reports.")),
                ('area', models.ForeignKey(help_text='Whose operator reports it.', on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
            ],
            options={
                'ordering': ['-occurred_at', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Classification',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField()),
                ('first_day', models.DateField()),
                ('first_period', models.PositiveSmallIntegerField()),
                ('last_day', models.DateField()),
                ('last_period', models.PositiveSmallIntegerField()),
                ('reason', models.TextField()),
                ('decided_at', models.DateTimeField()),
                ('decided_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('disturbance', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='classifications', to='deviations.disturbance')),
            ],
            options={
                'ordering': ['-version'],
            },
        ),
        migrations.CreateModel(
            name='MeteringPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('line', models.CharField(max_length=100)),
                ('node', models.CharField(max_length=100)),
                ('node_name', models.CharField(blank=True, max_length=200)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField(blank=True, null=True)),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('neighbour', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
            ],
            options={
                'ordering': ['area__position', 'node', 'line'],
            },
        ),
        migrations.CreateModel(
            name='Meter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('function', models.CharField(choices=[('main', 'Main meter'), ('backup', 'Backup meter')], max_length=6, verbose_name='function')),
                ('serial', models.CharField(max_length=60, verbose_name='serial number')),
                ('make', models.CharField(max_length=120, verbose_name='make and model')),
                ('interval_minutes', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (10, '10'), (12, '12'), (15, '15'), (20, '20'), (30, '30'), (60, '60')])),
                ('installed_on', models.DateField()),
                ('point', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='meters', to='deviations.meteringpoint')),
            ],
            options={
                'ordering': ['installed_on', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='MeterReview',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('reviewed_on', models.DateField()),
                ('inaccurate_from', models.DateField(blank=True, null=True)),
                ('auditor', models.CharField(max_length=200, verbose_name='technical auditor')),
                ('findings', models.TextField(blank=True, max_length=2000, verbose_name='findings')),
                ('meter', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reviews', to='deviations.meter')),
                ('recorded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['reviewed_on', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Report',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('notice', 'First notice'), ('provisional', 'Provisional final report'), ('final', 'Final report')], max_length=12)),
                ('sections', models.JSONField()),
                ('tables', models.JSONField(default=dict)),
                ('due_on', models.DateField(null=True)),
                ('filed_at', models.DateTimeField()),
                ('attachments', models.ManyToManyField(related_name='+', to='market.document')),
                ('disturbance', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='deviations.disturbance')),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Statement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20)),
                ('version', models.PositiveIntegerField()),
                ('reason', models.TextField(blank=True)),
                ('published_at', models.DateTimeField()),
                ('conciliation', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='statement', to='deviations.conciliation')),
                ('published_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['code', 'version'],
            },
        ),
        migrations.CreateModel(
            name='StatementFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('extension', models.CharField(max_length=4)),
                ('area', models.ForeignKey(help_text='None for all.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='deviations.statement')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sent_at', models.DateTimeField()),
                ('reason', models.TextField(blank=True)),
                ('file', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('sent_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='DayFigures',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('place', models.CharField(help_text='The tie line or, for a price, the node.', max_length=100)),
                ('series', models.CharField(choices=[('schedule', 'Scheduled interchange'), ('main', 'Main meter'), ('backup', 'Backup meter'), ('ex_post', 'Ex-post price'), ('ex_ante', 'Ex-ante price'), ('national', 'National price')], max_length=8)),
                ('day', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('content', models.JSONField(help_text='By period, a list of [first minute, minutes, value].')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('submission', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='figures', to='deviations.submission')),
            ],
            options={
                'ordering': ['version'],
            },
        ),
        migrations.CreateModel(
            name='ClassifiedArea',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_responsible', models.BooleanField(help_text='If not, it is affected.')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('classification', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='areas', to='deviations.classification')),
            ],
            options={
                'ordering': ['-is_responsible', 'area__position'],
                'constraints': [models.UniqueConstraint(fields=('classification', 'area'), name='one_role_per_area')],
            },
        ),
        migrations.AddConstraint(
            model_name='conciliation',
            constraint=models.CheckConstraint(condition=models.Q(('last_day__gte', models.F('first_day'))), name='conciliation_has_days'),
        ),
        migrations.AddConstraint(
            model_name='conciliatedday',
            constraint=models.UniqueConstraint(fields=('conciliation', 'day'), name='one_row_per_conciliated_day'),
        ),
        migrations.AddConstraint(
            model_name='classification',
            constraint=models.UniqueConstraint(fields=('disturbance', 'version'), name='one_row_per_classification'),
        ),
        migrations.AddConstraint(
            model_name='classification',
            constraint=models.CheckConstraint(condition=models.Q(('last_day__gt', models.F('first_day')), models.Q(('last_day', models.F('first_day')), ('last_period__gte', models.F('first_period'))), _connector='OR'), name='fault_ends_after_it_starts'),
        ),
        migrations.AddConstraint(
            model_name='classification',
            constraint=models.CheckConstraint(condition=models.Q(('first_period__lte', 23), ('last_period__lte', 23)), name='fault_periods_are_hours'),
        ),
        migrations.AddConstraint(
            model_name='meteringpoint',
            constraint=models.UniqueConstraint(fields=('line', 'area'), name='one_point_at_each_end'),
        ),
        migrations.AddConstraint(
            model_name='meteringpoint',
            constraint=models.CheckConstraint(condition=models.Q(('area', models.F('neighbour')), _negated=True), name='point_joins_two_areas'),
        ),
        migrations.AddConstraint(
            model_name='meteringpoint',
            constraint=models.CheckConstraint(condition=models.Q(('last_day__gte', models.F('first_day'))), name='point_ends_after_it_starts'),
        ),
        migrations.AddConstraint(
            model_name='meter',
            constraint=models.CheckConstraint(condition=models.Q(('interval_minutes__in', (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60))), name='interval_divides_the_hour'),
        ),
        migrations.AddConstraint(
            model_name='meterreview',
            constraint=models.CheckConstraint(condition=models.Q(('inaccurate_from__lte', models.F('reviewed_on'))), name='inaccuracy_precedes_its_review'),
        ),
        migrations.AddConstraint(
            model_name='report',
            constraint=models.UniqueConstraint(fields=('disturbance', 'kind'), name='one_report_of_each_kind'),
        ),
        migrations.AddConstraint(
            model_name='statement',
            constraint=models.UniqueConstraint(fields=('code', 'version'), name='one_statement_per_version'),
        ),
        migrations.AddConstraint(
            model_name='statement',
            constraint=models.CheckConstraint(condition=models.Q(('version', 1), models.Q(('reason', ''), _negated=True), _connector='OR'), name='new_version_has_a_reason'),
        ),
        migrations.AddConstraint(
            model_name='dayfigures',
            constraint=models.UniqueConstraint(fields=('day', 'area', 'place', 'series', 'version'), name='one_row_per_version_of_a_series'),
        ),
    ]
